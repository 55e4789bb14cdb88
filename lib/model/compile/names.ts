// A name for each column, row and cone of a compiled model. What the user did not name has a # in it.
import type { Names } from '../../index.js';
import { Constraint } from '../Constraint.js';
import { checkHeap } from '../heap.js';
import { sizeOf, subscript } from '../shape.js';
import type { Compiled } from './Compiler.js';
import type { Block } from './ConicForm.js';

export function namesOf({
  statement,
  form,
  inequalities,
  problem,
}: Compiled): Record<keyof Names, string[]> {
  const rows = form.blocks.reduce((total, { count }) => total + count, 0);
  checkHeap(problem.f.length + rows, 'names');
  const variables: string[] = [];
  for (const { detail, shape, size } of statement.variables) {
    for (let k = 0; k < size; k++) variables.push(detail.name + subscript(shape, k));
  }
  for (const { detail, size } of form.auxiliaries) {
    for (let k = 0; k < size; k++) variables.push(`${detail.name}#${variables.length}`);
  }

  const lists = { equal: [] as string[], atMost: [] as string[], cones: [] as string[] };
  form.blocks.forEach((block, index) => {
    const list =
      block.kind === 'equal' || block.kind === 'atMost' ? lists[block.kind] : lists.cones;
    const { origin } = block;
    const hasSiblings =
      (index > 0 && form.blocks[index - 1].origin === origin) ||
      form.blocks.at(index + 1)?.origin === origin;
    for (let k = 0; k < block.count; k++) list.push(nameOf(block, k, index, hasSiblings));
  });
  while (variables.length < problem.f.length) {
    lists.equal.push(`residual#${variables.length}`);
    variables.push(`residual#${variables.length}`);
  }
  return {
    variables,
    inequalities: Array.from(inequalities.kept, (row) => lists.atMost[row]),
    equalities: lists.equal,
    cones: lists.cones,
  };
}

/** A constraint such as `abs(x) ≤ y` takes several rows for each entry, which the suffix tells apart. */
function nameOf({ origin, count }: Block, k: number, block: number, hasSiblings: boolean): string {
  if (!(origin instanceof Constraint)) return `${origin.operation.name}#${block}.${k}`;
  const name = origin.name ?? `constraint#${origin.index}`;
  if (count !== sizeOf(origin.shape)) return `${name}#${block}.${k}`;
  return name + subscript(origin.shape, k) + (hasSiblings ? `#${block}` : '');
}
