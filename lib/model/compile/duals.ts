import type { Multipliers } from '../../index.js';
import type { Constraint } from '../Constraint.js';
import { allocate, type Values } from '../Data.js';
import type { Evaluator } from '../Evaluator.js';
import { sizeOf } from '../shape.js';
import type { Compiled } from './Compiler.js';
import { balance, isCone, widthOf } from './cones.js';
import type { Block } from './ConicForm.js';

/** Reads the multipliers of a problem, or a certificate, as those of the user's constraints. */
export class Duals {
  /** Where each block's vectors start in `socvec`. */
  #vectorStarts: Float64Array | undefined;

  constructor(
    readonly compiled: Compiled,
    readonly lambda: Multipliers,
    readonly constants: Evaluator,
  ) {}

  of(constraint: Constraint): Values {
    const { blocks, firstBlock } = this.compiled.form;
    const duals = allocate(sizeOf(constraint.shape));
    for (let index = firstBlock[constraint.index]; blocks[index]?.origin === constraint; index++) {
      const { count, scale } = blocks[index];
      for (let k = 0; k < count; k++)
        duals[duals.length === 1 ? 0 : k] += this.#rate(index, k) / scale;
    }
    return duals;
  }

  /** How fast the objective improves as constraint k of a block is loosened. */
  #rate(index: number, k: number): number {
    const { lambda, compiled } = this;
    const block = compiled.form.blocks[index];
    const place = block.first + k;
    if (block.kind === 'equal') return lambda.eqlin[place];
    if (block.kind === 'atMost') return compiled.inequalities.multiplierOf(place, lambda);
    if (block.kind === 'norm' || lambda.soc[place] === 0) return lambda.soc[place];
    // The limit stands on both sides of ‖(2e, p − q)‖ ≤ p + q.
    this.#vectorStarts ??= vectorStarts(compiled.form.blocks);
    const last = lambda.socvec[this.#vectorStarts[index] + (k + 1) * rowsOf(block) - 1];
    return (lambda.soc[place] - last) / balance(block, k, this.constants);
  }
}

const rowsOf = (block: Block): number => widthOf(block) + (block.kind === 'squares' ? 1 : 0);

function vectorStarts(blocks: readonly Block[]): Float64Array {
  const starts = new Float64Array(blocks.length + 1);
  blocks.forEach((block, index) => {
    const length = isCone(block) && block.count > 0 ? block.count * rowsOf(block) : 0;
    starts[index + 1] = starts[index] + length;
  });
  return starts;
}
