// The efficient frontier of 200 assets: the best long-only portfolio for each price of risk.
// That price is a parameter, so the model is compiled and analysed once for all the solves.
import { axis, constant, dot, Model, norm, stack, sum } from 'coneprog/model';

const ASSETS = 200;
const FACTORS = 10;

// Made-up yearly figures, the same on each run. The covariance is FF' + diag(ownRisks²).
let seed = 1;
const uniform = (low: number, high: number): number =>
  low + ((high - low) * (seed = (seed * 48271) % 2147483647)) / 2147483647;
export const loadings = Array.from({ length: ASSETS }, () =>
  Array.from({ length: FACTORS }, (_, factor) =>
    factor === 0 ? uniform(0.04, 0.22) : uniform(0, 0.015),
  ),
);
export const ownRisks = loadings.map(() => uniform(0.1, 0.35));
export const returns = loadings.map(
  ([market], i) => 0.35 * market + 0.08 * ownRisks[i] + uniform(0, 0.02),
);

const asset = axis('asset', ASSETS);
const factor = axis('factor', FACTORS);

const model = new Model();
const weights = model.variable('weights', asset, { lb: 0 });
const aversion = model.parameter('aversion', 1, { sign: 'nonnegative' });
const gain = dot(asset.of(returns), weights);
const exposures = sum(weights.times(constant(loadings, [asset, factor])), asset);
const deviation = norm(stack([exposures, weights.times(asset.of(ownRisks))]));
model.constrain('budget', sum(weights).eq(1));
model.maximize(gain.minus(aversion.times(deviation)));

const percent = (value: number): string => `${(100 * value).toFixed(1)}%`;
export const frontier = Array.from({ length: 41 }, (_, k) => {
  aversion.value = 10 ** (k / 16 - 1.5);
  const solution = model.solve({ Display: 'off' });
  if (solution.exitflag !== 1) throw new Error(solution.output.message);

  const [expectedReturn, risk] = solution.value([gain, deviation]);
  if (k % 8 === 0) {
    const held = solution.value(weights).filter((weight) => weight > 0.001).length;
    const summary = `return ${percent(expectedReturn)}, risk ${percent(risk)}, ${held} held`;
    console.log(`Aversion ${aversion.value.toFixed(2)}: ${summary}`);
  }
  return { expectedReturn, risk };
});
model.dispose();
