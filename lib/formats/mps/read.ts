// Restates the rows of an MPS file as the constraints of a problem.
import type { FlatMatrix } from '../../input/FlatProblem.js';
import { allocateDoubles, allocateIndices } from '../../input/memory.js';
import { sparse } from '../../sparse.js';
import type { SparseMatrix } from '../../SparseMatrix.js';
import { ConicRows } from '../ConicRows.js';
import { nonconvexVariable, notConvex } from '../convexity.js';
import { formatError, quote } from '../errors.js';
import { guardHeap } from '../limits.js';
import type { Reading } from '../Reading.js';
import type { StoredNames, StoredProblem } from '../StoredProblem.js';
import { transpose } from '../transpose.js';
import type { MpsFile, QuadraticSection } from './MpsFile.js';
import { MISSING } from './NameTable.js';
import { type Box, quadraticAsCone } from './quadraticAsCone.js';
import { readSections } from './sections.js';

/** Mirror images that differ by less than this share of the largest entry differ by rounding. */
const PRINTED_ROUNDING = 1e-12;

export function readMps(text: string, reading: Reading): StoredProblem<Float64Array> {
  const { file, objective } = readSections(text, reading);
  const problem = new Assembly(file, reading.name).problem(objective);
  file.conventions.report(reading);
  return problem;
}

class Assembly {
  private readonly n: number;
  private readonly rows: FlatMatrix;
  private readonly constraints: ConicRows;
  private readonly names: StoredNames;
  private box: Box | undefined;

  constructor(
    private readonly file: MpsFile,
    private readonly name: string,
  ) {
    this.n = file.columns.size;
    this.rows = byRows(file);
    this.constraints = new ConicRows(this.n, name);
    this.constraints.lb.set(file.lower);
    this.constraints.ub.set(file.upper);
    this.names = { variables: file.columns.all(name), inequalities: [], equalities: [], cones: [] };
  }

  problem(objective: number): StoredProblem<Float64Array> {
    const { file, rows, names } = this;
    file.rows.all(this.name).forEach((rowName, row) => {
      guardHeap(this.name, row);
      if (file.kinds[row] !== 'N') this.addRow(row, rowName);
    });
    for (const cone of file.cones) this.addCone(cone);
    const f = new Float64Array(this.n);
    if (objective !== MISSING)
      for (let k = rows.start[objective]; k < rows.start[objective + 1]; k++)
        f[rows.column[k]] = rows.value[k];
    const offset = 0 - (file.rightSide[objective] || 0);
    const H = this.hessian(objective);
    return {
      f,
      ...(H && { H }),
      ...this.constraints.fields(),
      offset,
      sense: file.sense,
      options: {},
      names,
    };
  }

  private addRow(row: number, rowName: string): void {
    const { rows, names } = this;
    const { inequalities, equalities } = this.constraints;
    const [lower, upper] = limitsOf(this.file, row);
    const section = this.file.quadratics.get(row);
    const isLimited = lower > -Infinity || upper < Infinity;
    if (section && isLimited && this.addQuadraticRow(row, section, lower, upper)) {
      names.cones.push(rowName);
    } else if (lower === upper && Number.isFinite(lower)) {
      equalities.begin(-upper).add(rows, row, 1);
      names.equalities.push(rowName);
    } else {
      if (lower > -Infinity) {
        inequalities.begin(lower).add(rows, row, -1);
        names.inequalities.push(rowName);
      }
      if (upper < Infinity || !isLimited) {
        inequalities.begin(-upper).add(rows, row, 1);
        names.inequalities.push(rowName);
      }
    }
  }

  /** False if the row is linear after all, or holds for no point whatever its terms. */
  private addQuadraticRow(
    row: number,
    section: QuadraticSection,
    lower: number,
    upper: number,
  ): boolean {
    const { start, column, value } = this.rows;
    const sign = upper < Infinity ? 1 : -1;
    const Q = this.symmetric(section, row, section.keyword === 'QCMATRIX' ? sign : sign / 2);
    if (Q.nnz === 0 || lower === Infinity || upper === -Infinity) return false;
    const refuse = (reason: string): never => {
      throw formatError(
        this.name,
        section.line,
        `the quadratic constraint ${quote(this.file.rows.nameOf(row))} ${reason}`,
      );
    };
    if (lower > -Infinity && upper < Infinity)
      refuse(`is not convex: it is ${lower === upper ? 'an equality' : 'limited on both sides'}`);
    const linear = new Map<number, number>();
    for (let k = start[row]; k < start[row + 1]; k++) linear.set(column[k], sign * value[k]);
    const outcome = quadraticAsCone(
      Q,
      linear,
      sign > 0 ? upper : -lower,
      (this.box ??= this.impliedBox()),
    );
    if (outcome.fault === null) {
      this.constraints.cones.push(outcome.cone);
      return true;
    }
    const variable = quote(this.names.variables[outcome.variable]);
    return refuse(
      {
        curvature: `is not convex, and no cone: see its terms in ${variable}`,
        sign: `is not convex: it would be a cone if bounds kept ${variable} on one side of 0`,
        overflow: 'has numbers that overflow when it is restated as a cone',
      }[outcome.fault],
    );
  }

  private addCone({ name, kind, line, members }: MpsFile['cones'][number]): void {
    const size = members.length;
    if (size < (kind === 'Q' ? 1 : 2))
      throw formatError(this.name, line, `the cone ${quote(name)} has too few members`);
    const rows = {
      start: allocateIndices(size + 1),
      column: allocateIndices(size),
      value: allocateDoubles(size).fill(1),
    };
    rows.column.set(members);
    for (let k = 0; k <= size; k++) rows.start[k] = k;
    this.constraints.addGroups([{ kind, size, line }], rows, allocateDoubles(size));
    this.names.cones.push(name);
  }

  private hessian(objective: number): SparseMatrix | null {
    const { quadratics, sense } = this.file;
    const sections = [...new Set([MISSING, objective])].flatMap((row) => quadratics.get(row) ?? []);
    if (sections.length === 0) return null;
    const [section, second] = sections;
    if (second)
      throw formatError(
        this.name,
        Math.max(section.line, second.line),
        'the objective is given a second quadratic part',
      );
    const H = this.symmetric(section, objective, section.keyword === 'QCMATRIX' ? 2 : 1);
    if (H.nnz === 0) return null;
    const fault = nonconvexVariable(H.toRows(), sense);
    if (fault === null) return H;
    throw formatError(
      this.name,
      section.line,
      notConvex(sense, quote(this.names.variables[fault])),
    );
  }

  /** The section's matrix times `factor`. QUADOBJ and QSECTION list one triangle, the others both. */
  private symmetric(
    { keyword, line, i, j, v }: QuadraticSection,
    row: number,
    factor: number,
  ): SparseMatrix {
    const { n, file } = this;
    const isTriangle = keyword === 'QUADOBJ' || keyword === 'QSECTION';
    const count = v.length;
    const [rows, columns, values] = [
      allocateIndices(2 * count),
      allocateIndices(2 * count),
      allocateDoubles(2 * count),
    ];
    const withMirrors = (
      entry: (k: number) => number,
      mirror: (k: number) => number,
    ): SparseMatrix => {
      for (let k = 0; k < count; k++) {
        rows[k] = columns[count + k] = i[k];
        columns[k] = rows[count + k] = j[k];
        values[k] = entry(k);
        values[count + k] = i[k] === j[k] ? 0 : mirror(k);
      }
      return sparse(rows, columns, values, n, n);
    };
    const note = (convention: 'repeatedTerm' | 'oneTriangle'): void =>
      file.conventions.note(convention, line, () =>
        convention === 'oneTriangle' ? `row ${quote(file.rows.nameOf(row))}` : keyword,
      );

    const given = (k: number): number => Number(v[k] !== 0);
    const uses = withMirrors(given, isTriangle ? given : () => 0).toJSON().v;
    if (uses.some((times) => times > 1)) note('repeatedTerm');
    if (!isTriangle) {
      const skew = withMirrors(
        (k) => (i[k] === j[k] ? 0 : v[k]),
        (k) => -v[k],
      ).toJSON();
      const largest = v.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
      const at = skew.v.findIndex((gap) => Math.abs(gap) > PRINTED_ROUNDING * largest);
      if (at >= 0 && keyword === 'QCMATRIX') note('oneTriangle');
      if (at >= 0 && keyword === 'QMATRIX') {
        const [a, b] = [skew.i[at], skew.j[at]].map((k) => quote(this.names.variables[k]));
        throw formatError(
          this.name,
          line,
          `QMATRIX is not symmetric in ${a} and ${b}. It lists both triangles, and QUADOBJ one`,
        );
      }
    }
    const share = (k: number): number => (isTriangle || i[k] === j[k] ? factor : factor / 2) * v[k];
    if (!Number.isFinite(v.reduce((sum, entry) => sum + Math.abs(factor * entry), 0)))
      throw formatError(this.name, line, `the numbers of this ${keyword} overflow when added`);
    return withMirrors(share, share);
  }

  /** The bounds, and the linear rows that are bounds in all but name. */
  private impliedBox(): Box {
    const { file, rows } = this;
    const [lb, ub] = [this.constraints.lb.slice(), this.constraints.ub.slice()];
    file.kinds.forEach((kind, row) => {
      const k = rows.start[row];
      if (kind === 'N' || rows.start[row + 1] !== k + 1 || file.quadratics.has(row)) return;
      const ends = limitsOf(file, row).map((limit) => limit / rows.value[k]);
      const j = rows.column[k];
      lb[j] = Math.max(lb[j], Math.min(...ends));
      ub[j] = Math.min(ub[j], Math.max(...ends));
    });
    return { lb, ub };
  }
}

function limitsOf(
  { kinds, rightSide, range }: MpsFile,
  row: number,
): [lower: number, upper: number] {
  const kind = kinds[row];
  const limit = rightSide[row] || 0;
  const given = Number.isFinite(limit) ? range[row] : NaN;
  const width = Number.isNaN(given) ? (kind === 'E' ? 0 : Infinity) : Math.abs(given);
  const isBelow = kind === 'L' || (kind === 'E' && given < 0);
  if (width === Infinity) return isBelow ? [-Infinity, limit] : [limit, Infinity];
  return isBelow ? [limit - width, limit] : [limit, limit + width];
}

function byRows({ kinds, columnStart, entries, entryRow, entryValue }: MpsFile): FlatMatrix {
  const start = allocateIndices(columnStart.length + 1).fill(entries);
  start.set(columnStart);
  return transpose({ start, column: entryRow, value: entryValue }, kinds.length);
}
