// Lower-bound limit analysis of a wall: the largest load that some field of stresses can carry.
// Stresses are linear in each triangle, and four triangles make a cell, so that some of the
// equations of equilibrium depend on others.
import { sparse } from 'coneprog';
import { tabulate } from '#models/arrays';

type Terms = [column: number, coefficient: number][];
type Node = [across: number, up: number];
type Stress = Record<'xx' | 'yy' | 'xy', number>;

export interface Wall {
  cells: [across: number, up: number];
  /** Concrete's strengths, and those of the bars, spread over it. */
  tension: number;
  compression: number;
  bars: number;
  /** Mohr and Coulomb's ratio in plane strain. In plane stress it is 0. */
  friction: number;
  load: 'press' | 'punch' | 'shear';
  hasWindows?: boolean;
  /** The unit of a variable or an equality, by its number. */
  unit?: (index: number) => number;
}

const LOAD = 0;
const times = (terms: Terms, factor: number): Terms => terms.map(([j, a]) => [j, a * factor]);

export function limitAnalysis(wall: Wall) {
  const { cells, tension, compression, bars, friction, load, unit = () => 1 } = wall;
  const [lb, ub] = [[-Infinity], [Infinity]];
  const variable = (low = -Infinity, high = Infinity) => (ub.push(high), lb.push(low) - 1);
  const equalities: Terms[] = [];
  const limits: [Terms, number][] = [];
  const circles: [radius: number, ...offsets: number[]][] = [];
  const named = (terms: Terms) => {
    const name = variable();
    equalities.push([...terms, [name, -1]]);
    return name;
  };

  function admissibleStress(): Stress {
    const stress = { xx: variable(), yy: variable(), xy: variable() };
    const [xx, yy] = [stress.xx, stress.yy].map((total): Terms => {
      const own: Terms = [[total, 1]];
      return bars > 0 ? [...own, [variable(0, bars), -1]] : own;
    });
    const centre = named(times([...xx, ...yy], 0.5));
    const radius = variable();
    circles.push([radius, named(times([...xx, ...times(yy, -1)], 0.5)), named([[stress.xy, 1]])]);
    const onCircle = (ofCentre: number, ofRadius: number): Terms => [
      [centre, ofCentre],
      [radius, ofRadius],
    ];
    limits.push([onCircle(1, 1), tension], [onCircle(friction - 1, friction + 1), compression]);
    return stress;
  }

  /** The force across an edge at one of its ends, summed over the triangles that share it. */
  const tractions = new Map<string, { ends: Node[]; x: Terms; y: Terms }>();
  function addTriangle(nodes: Node[]) {
    const stresses = nodes.map(admissibleStress);
    const force = (
      s: Stress,
      [nx, ny]: number[],
      first: 'xx' | 'xy',
      second: 'xy' | 'yy',
    ): Terms => [
      [s[first], nx],
      [s[second], ny],
    ];
    const normals = nodes.map((from, k) => {
      const to = nodes[(k + 1) % 3];
      return [to[1] - from[1], from[0] - to[0]];
    });
    const opposite = (k: number) => normals[(k + 1) % 3];
    equalities.push(stresses.flatMap((s, k) => force(s, opposite(k), 'xx', 'xy')));
    equalities.push(stresses.flatMap((s, k) => force(s, opposite(k), 'xy', 'yy')));
    normals.forEach((normal, k) => {
      const corners = [k, (k + 1) % 3];
      const ends = corners.map((corner) => nodes[corner]);
      const direction = normal.map((entry) => entry / Math.hypot(...normal));
      for (const corner of corners) {
        const key = `${ends.map(String).sort().join(' ')} at ${String(nodes[corner])}`;
        const traction = tractions.get(key) ?? { ends, x: [], y: [] };
        traction.x.push(...force(stresses[corner], direction, 'xx', 'xy'));
        traction.y.push(...force(stresses[corner], direction, 'xy', 'yy'));
        tractions.set(key, traction);
      }
    });
  }

  const [across, up] = cells;
  for (let i = 0; i < across; i++) {
    for (let j = 0; j < up; j++) {
      if (wall.hasWindows && Math.abs(2 * i + 1 - across) < across / 4 && j % 4 === 1) continue;
      const corners = tabulate(4, (k): Node => [2 * i + ((k + 1) & 2), 2 * j + (k & 2)]);
      const middle: Node = [2 * i + 1, 2 * j + 1];
      corners.forEach((corner, k) => {
        addTriangle([corner, corners[(k + 1) % 4], middle]);
      });
    }
  }
  for (const { ends, x, y } of tractions.values()) {
    if (ends.every(([, height]) => height === 0)) continue;
    const isLoaded = ends.every(
      ([place, height]) =>
        height === 2 * up && (load !== 'punch' || Math.abs(place - across) <= across / 4),
    );
    if (isLoaded) (load === 'shear' ? x : y).push([LOAD, 1]);
    equalities.push(x, y);
  }

  const matrix = (rows: Terms[]) => {
    const entries = rows.flatMap((terms, i) => terms.map(([j, a]) => [i, j, a * unit(j)]));
    const [i, j, v] = tabulate(3, (k) => entries.map((entry) => entry[k]));
    return sparse(i, j, v, rows.length, lb.length);
  };
  const picking = (columns: number[]) => matrix(columns.map((j) => [[j, 1]]));
  return {
    f: lb.map((_, j) => (j === LOAD ? -unit(j) : 0)),
    Aeq: matrix(equalities.map((terms, i) => times(terms, unit(i)))),
    beq: equalities.map(() => 0),
    Aineq: matrix(limits.map(([terms]) => terms)),
    bineq: limits.map(([, limit]) => limit),
    socConstraints: circles.map(([radius, ...offsets]) => ({
      A: picking(offsets),
      b: [0, 0],
      d: picking([radius]),
      gamma: 0,
    })),
    lb: lb.map((bound, j) => bound / unit(j)),
    ub: ub.map((bound, j) => bound / unit(j)),
  };
}
