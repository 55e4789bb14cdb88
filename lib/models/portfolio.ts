import { sparse } from '../index.js';
import { dot, matmul, Model, norm, stack, sum } from '../model.js';
import { tabulate, total } from './arrays.js';
import { type Generated, generated } from './generated.js';
import { Random } from './random.js';

/** Every asset moves with the market, which is factor 0, and with this many other factors. */
const OTHER_FACTORS_PER_ASSET = 3;
/** The return given up for one unit of risk. This much leaves a well-spread portfolio. */
const USUAL_AVERSION = 1;

/** Yearly figures. The factors are independent, with variance 1. */
export interface Asset {
  expectedReturn: number;
  /** The standard deviation that no factor explains. */
  ownRisk: number;
  loadings: { factor: number; size: number }[];
}

export interface Portfolio extends Generated {
  assets: Asset[];
  /** The standard deviation of one asset's return. */
  riskAlone(asset: Asset): number;
  /** The change to the problem that puts another price on risk. */
  withAversion(aversion: number): { f: Float64Array };
  holdings(solution: Float64Array): { weights: Float64Array; expectedReturn: number; risk: number };
}

function randomAsset(factors: number, random: Random): Asset {
  const market = random.uniform(0.04, 0.22);
  const ownRisk = random.uniform(0.1, 0.35);
  const others = tabulate(OTHER_FACTORS_PER_ASSET, () => ({
    factor: random.index(factors),
    size: random.uniform(0, 0.03),
  }));
  return {
    expectedReturn: 0.01 + 0.35 * market + 0.08 * ownRisk + random.normal(0.008),
    ownRisk,
    loadings: [{ factor: 0, size: market }, ...others],
  };
}

/**
 * A long-only portfolio under a factor model: one wide cone, a few dense rows and many bounds.
 *
 *     maximise μ'w − aversion · risk   subject to   ‖(F'w, σ∘w)‖ ≤ risk,   Σ w = 1,   w ≥ 0
 */
export function portfolio(assetCount: number, factors: number, seed = 0): Portfolio {
  const random = new Random(seed);
  const assets = tabulate(assetCount, () => randomAsset(factors, random));

  const model = new Model();
  const weight = model.variable('weight', assetCount, { lb: 0 });
  const exposure = model.variable('exposure', factors);
  const risk = model.variable('risk');
  const aversion = model.parameter('aversion', USUAL_AVERSION);

  const entries = assets.flatMap(({ loadings }, asset) =>
    loadings.map(({ factor, size }) => ({ asset, factor, size })),
  );
  const [i, j, v] = (['factor', 'asset', 'size'] as const).map((part) =>
    entries.map((entry) => entry[part]),
  );
  const ownRisks = weight.times(assets.map(({ ownRisk }) => ownRisk));
  const gain = dot(
    assets.map(({ expectedReturn }) => expectedReturn),
    weight,
  );
  model.constrain('loadings', exposure.eq(matmul(sparse(i, j, v, factors, assetCount), weight)));
  model.constrain('budget', sum(weight).eq(1));
  model.constrain('riskLimit', norm(stack([exposure, ownRisks])).le(risk));
  model.minimize(aversion.times(risk).minus(gain));

  return {
    ...generated(model),
    assets,
    riskAlone({ ownRisk, loadings }) {
      const exposures = new Float64Array(factors);
      for (const { factor, size } of loadings) exposures[factor] += size;
      return Math.hypot(ownRisk, ...exposures);
    },
    withAversion(value) {
      aversion.value = value;
      return { f: model.toProblem().f };
    },
    holdings(solution) {
      const weights = solution.subarray(0, assetCount);
      return {
        weights,
        expectedReturn: total(assets.map((asset, i) => asset.expectedReturn * weights[i])),
        risk: solution[assetCount + factors],
      };
    },
  };
}
