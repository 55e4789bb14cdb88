/** 2³² divided by the golden ratio: stepping by it visits every 32-bit state once. */
const STEP = 0x9e3779b9;
/** The multipliers of MurmurHash3's finaliser, which makes neighbouring states look unrelated. */
const FIRST_MIX = 0x85ebca6b;
const SECOND_MIX = 0xc2b2ae35;

/** Random numbers that depend on the seed alone. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed >>> 0;
  }

  /** Uniform between `low` and `high`, and never either. */
  uniform(low = 0, high = 1): number {
    this.#state = (this.#state + STEP) >>> 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), FIRST_MIX);
    bits = Math.imul(bits ^ (bits >>> 13), SECOND_MIX);
    bits = (bits ^ (bits >>> 16)) >>> 0;
    return low + ((high - low) * (bits + 0.5)) / 2 ** 32;
  }

  /** Between `low` and `high`, with every order of magnitude as likely as the next. */
  logUniform(low: number, high: number): number {
    return low * (high / low) ** this.uniform();
  }

  /** Gaussian with mean 0, by the Box–Muller transform. */
  normal(deviation = 1): number {
    const radius = Math.sqrt(-2 * Math.log(this.uniform()));
    return deviation * radius * Math.cos(this.uniform(0, 2 * Math.PI));
  }

  /** One of 0, 1, …, count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform(0, count));
  }
}
