import { sparse } from '../index.js';
import { dot, matmul, Model, quadOverLin, stack } from '../model.js';
import { tabulate } from './arrays.js';
import { type Generated, generated } from './generated.js';
import { Random } from './random.js';

/** Voltages per unit: the transmission grid's, and the usual ±5% band for every bus. */
export const VOLTAGE = { source: 1.03, lowest: 0.95, highest: 1.05 } as const;
/** In $/MWh, for power from the transmission grid. */
export const IMPORT_PRICE = 60;
/** Reactive load for each unit of real load: a power factor of 0.96. */
export const REACTIVE_SHARE = 0.3;
/** A line's reactance over its resistance, as for overhead conductors. */
export const REACTANCE_RATIO = 1.5;
/** Lines are rated this far above the load that they feed, so imports alone can meet it. */
const RATING_MARGIN = 1.3;

/** A bus, with the line that feeds it. Power is in MW. */
export interface Bus {
  /** An earlier bus, or `null` for the transmission grid. */
  parent: number | null;
  load: number;
  /** The local generator's limit, and its price in $/MWh. */
  capacity: number;
  price: number;
  rating: number;
  /** Per unit of the line's own rating. */
  resistance: number;
}

export interface Dispatch {
  imported: number;
  generation: Float64Array;
  voltages: Float64Array;
}

export interface PowerGrid extends Generated {
  buses: Bus[];
  dispatch(solution: Float64Array): Dispatch;
  /** What one more MWh would cost at each bus, from `lambda.eqlin`. */
  prices(eqlin: Float64Array): number[];
}

function randomTree(count: number, random: Random): Bus[] {
  const buses = tabulate(count, (i): Bus => {
    const load = random.uniform(0.005, 0.025);
    return {
      parent: i === 0 ? null : Math.floor(i * random.uniform(0.3, 0.7)),
      load,
      capacity: load * random.uniform(0, 1.5),
      price: IMPORT_PRICE * random.uniform(0.5, 1.5),
      rating: RATING_MARGIN * load,
      resistance: random.uniform(0.001, 0.004),
    };
  });
  for (let i = count - 1; i > 0; i--) {
    const { parent, rating } = buses[i];
    if (parent !== null) buses[parent].rating += rating;
  }
  return buses;
}

/**
 * The cheapest hour of supply for a radial grid, by the branch-flow equations with
 * P² + Q² = current² · voltage² relaxed to ≤. Five variables and one small cone for each bus.
 * A line's flows and current are per unit of its own rating, at its sending end.
 */
export function powerGrid(busCount: number, seed = 0): PowerGrid {
  const buses = randomTree(busCount, new Random(seed));
  const each = (property: (bus: Bus) => number): number[] => buses.map(property);

  const model = new Model();
  const P = model.variable('P', busCount);
  const Q = model.variable('Q', busCount);
  const currentSquared = model.variable('currentSquared', busCount, { ub: 1 });
  const voltageSquared = model.variable('voltageSquared', busCount, {
    lb: VOLTAGE.lowest ** 2,
    ub: VOLTAGE.highest ** 2,
  });
  const generation = model.variable('generation', busCount, {
    lb: 0,
    ub: each((bus) => bus.capacity),
  });

  const [load, rating, r] = [
    each((bus) => bus.load),
    each((bus) => bus.rating),
    each((bus) => bus.resistance),
  ];
  const x = r.map((resistance) => REACTANCE_RATIO * resistance);
  const parents = each(({ parent }) => parent ?? 0);
  const feeds = sparse(
    parents.slice(1),
    [...buses.keys()].slice(1),
    rating.slice(1),
    busCount,
    busCount,
  );
  const arriving = (flow: typeof P, impedance: number[]) =>
    flow.minus(currentSquared.times(impedance)).times(rating);
  model.constrain('balance', matmul(feeds, P).plus(load).eq(arriving(P, r).plus(generation)));
  model.constrain(
    'reactiveBalance',
    matmul(feeds, Q)
      .plus(load.map((real) => REACTIVE_SHARE * real))
      .eq(arriving(Q, x)),
  );

  const sending = stack([VOLTAGE.source ** 2, voltageSquared.pick(parents.slice(1))]);
  const drop = P.times(r).plus(Q.times(x)).times(2);
  const rise = currentSquared.times(r.map((_, i) => r[i] ** 2 + x[i] ** 2));
  model.constrain('voltageDrop', voltageSquared.eq(sending.minus(drop).plus(rise)));
  for (let i = 0; i < busCount; i++) {
    model.constrain(
      `current${i}`,
      quadOverLin([P.at(i), Q.at(i)], sending.at(i)).le(currentSquared.at(i)),
    );
  }
  model.minimize(
    P.at(0)
      .times(IMPORT_PRICE * rating[0])
      .plus(
        dot(
          each((bus) => bus.price),
          generation,
        ),
      ),
  );

  const part = (solution: Float64Array, k: number): Float64Array =>
    solution.subarray(k * busCount, (k + 1) * busCount);
  return {
    ...generated(model),
    buses,
    dispatch: (solution) => ({
      imported: rating[0] * solution[0],
      voltages: part(solution, 3).map(Math.sqrt),
      generation: part(solution, 4),
    }),
    prices: (eqlin) => Array.from(part(eqlin, 0)),
  };
}
