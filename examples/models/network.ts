// A random meshed transmission network. Power is per unit of `BASE_MW`, and voltage of its nominal value.
import { tabulate, total } from '#models/arrays';
import { Random } from '#models/random';

export const BASE_MW = 100;

/** The share of the buses with a generator, and of those with a load. */
const SHARE = { generating: 0.15, loaded: 0.6 };
/** The chance that two neighbours, already connected some other way, have a line of their own. */
const LOOP_CHANCE = 0.4;
/** All generators together can supply this multiple of the demand. */
const RESERVE = 1.6;
/** From a coupler inside a substation to a long line: four orders of magnitude. */
const REACTANCE = { least: 4e-5, most: 0.6 };
/** In radians, at a line's rating. It keeps lines that carry much short. */
const WIDEST_ANGLE = 0.25;
/** A line's rating over the most that it carries when every generator runs at the same share. */
const MARGIN = { least: 1.2, most: 3 };
/** As in real data, some lines have a huge rating that stands for none. */
const UNRATED = { share: 0.1, rating: 1000 };

export interface Bus {
  load: number;
  reactiveLoad: number;
}

/** An hour at power p costs `linearCost` · p + `quadraticCost` · p² dollars. */
export interface Generator {
  bus: number;
  capacity: number;
  reactiveCapacity: number;
  linearCost: number;
  quadraticCost: number;
}

/** The π model: a series impedance, with half of the `charging` susceptance at each end. */
export interface Line {
  from: number;
  to: number;
  resistance: number;
  reactance: number;
  charging: number;
  /** The most apparent power at either end. */
  rating: number;
}

export interface Network {
  buses: Bus[];
  generators: Generator[];
  lines: Line[];
}

function randomGenerators(buses: Bus[], random: Random): Generator[] {
  const sites = [...buses.keys()].filter((bus) => bus === 0 || random.uniform() < SHARE.generating);
  const sizes = sites.map(() => random.logUniform(1, 20));
  const unit = (RESERVE * total(buses.map(({ load }) => load))) / total(sizes);
  return sites.map((bus, k) => {
    const capacity = unit * sizes[k];
    const linearCost = random.logUniform(800, 12_000);
    const quadraticCost = (linearCost * random.uniform(0.05, 0.5)) / capacity;
    return { bus, capacity, reactiveCapacity: 1 + capacity, linearCost, quadraticCost };
  });
}

function randomLine(from: number, to: number, flow: number, random: Random): Line {
  const rating = random.uniform(MARGIN.least, MARGIN.most) * (flow + 0.3);
  const longest = Math.max(REACTANCE.least, Math.min(REACTANCE.most, WIDEST_ANGLE / rating));
  const reactance = random.logUniform(REACTANCE.least, longest);
  return {
    from,
    to,
    resistance: reactance * random.logUniform(0.02, 0.4),
    reactance,
    charging: reactance * random.uniform(0, 1),
    rating: random.uniform() < UNRATED.share ? UNRATED.rating : rating,
  };
}

/**
 * The buses stand on a square lattice. Each is fed from the west or the north, which makes a spanning
 * tree whose ratings can carry the demand; lines to the other of those neighbours close the loops.
 */
export function randomNetwork(busCount: number, seed = 0): Network {
  const random = new Random(seed);
  const buses = tabulate(busCount, (): Bus => {
    const load = random.uniform() < SHARE.loaded ? random.logUniform(0.02, 2) : 0;
    return { load, reactiveLoad: load * random.uniform(0.05, 0.4) };
  });
  const generators = randomGenerators(buses, random);

  // What each bus, and then everything that it feeds, takes from the tree.
  const intake = buses.map(({ load }) => load);
  for (const { bus, capacity } of generators) intake[bus] -= capacity / RESERVE;

  const side = Math.ceil(Math.sqrt(busCount));
  const lines: Line[] = [];
  for (let bus = busCount - 1; bus > 0; bus--) {
    const neighbours = [...(bus % side > 0 ? [bus - 1] : []), ...(bus >= side ? [bus - side] : [])];
    const [feeder] = neighbours.splice(random.index(neighbours.length), 1);
    intake[feeder] += intake[bus];
    lines.push(randomLine(feeder, bus, Math.abs(intake[bus]), random));
    if (neighbours.length > 0 && random.uniform() < LOOP_CHANCE) {
      lines.push(randomLine(neighbours[0], bus, random.uniform(0, 1), random));
    }
  }
  return { buses, generators, lines };
}
