import { commonDimensions } from '../graph/conform.js';
import type { Form, Node } from '../graph/Node.js';

export interface Factor {
  readonly base: Node;
  /** A positive integer. */
  readonly weight: number;
}

/**
 * Requires z ≤ (Π baseᵢ^weightᵢ)^(1/Σ weightᵢ) and baseᵢ ≥ 0, entry by entry, for two or more factors.
 * It is a tower of cones s² ≤ p·q (Ben-Tal and Nemirovski 2001), at most one for each set bit of the
 * weights. It also keeps z from going far below 0, so z must be free to rise to the mean.
 */
export function boundByMean(z: Node, factors: readonly Factor[], form: Form): void {
  const total = factors.reduce((sum, { weight }) => sum + weight, 0);
  const height = Math.ceil(Math.log2(total));
  // Multiplying both sides by a power of z brings the total weight to 2^height.
  const padded = [...factors, { base: z, weight: 2 ** height - total }];
  const dims = commonDimensions(z, factors[0].base);

  let means: Node[] = [];
  for (let level = 0; level < height; level++) {
    const bases = means;
    for (const { base, weight } of padded) if ((weight >> level) & 1) bases.push(base);
    means = [];
    for (let k = 0; k < bases.length; k += 2) {
      const mean = level === height - 1 ? z : form.variable(dims);
      form.squaresAtMost(mean, bases[k], bases[k + 1], dims.size);
      means.push(mean);
    }
  }
}
