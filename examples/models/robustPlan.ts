import { dot, matmul, Model, norm } from 'coneprog/model';
import { tabulate } from '#models/arrays';
import { type Generated, generated } from '#models/generated';
import { Random } from '#models/random';

/** The norm of the doubt in one product's use of one resource, where that use is about 1. */
const DOUBT = 0.5;

/**
 * The most profitable production plan when each resource's use is known only to lie in an ellipsoid
 * with `directions` axes. Every matrix is dense.
 *
 *     maximise profit'x   subject to   useᵢ'x + ‖Pᵢx‖ ≤ stockᵢ,   x ≥ 0
 */
export function robustPlan(
  products: number,
  resources: number,
  directions: number,
  seed = 0,
): Generated {
  const random = new Random(seed);
  const model = new Model();
  const amount = model.variable('amount', products, { lb: 0 });
  for (let resource = 0; resource < resources; resource++) {
    const use = tabulate(products, () => random.uniform(0.5, 1.5));
    const doubt = tabulate(directions, () =>
      tabulate(products, () => random.normal(DOUBT / Math.sqrt(directions))),
    );
    const mostUse = dot(use, amount).plus(norm(matmul(doubt, amount)));
    model.constrain(`stock${resource}`, mostUse.le(random.uniform(95, 105)));
  }
  const profit = dot(
    tabulate(products, () => random.uniform(0.9, 1.1)),
    amount,
  );
  model.minimize(profit.negated());
  return generated(model);
}
