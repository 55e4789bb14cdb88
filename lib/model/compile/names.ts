// A name for each column, row and cone of a compiled model. What the user did not name has a # in it.
import type { Names } from '../../index.js';
import { Constraint } from '../Constraint.js';
import { checkHeap } from '../heap.js';
import { type Shape, sizeOf, subscript } from '../shape.js';
import type { Compiled } from './Compiler.js';
import type { Block } from './ConicForm.js';

export function namesOf({
  statement,
  form,
  inequalities,
  problem,
}: Compiled): Record<keyof Names, string[]> {
  const { blocks, counts, columns } = form;
  checkHeap(problem.f.length + counts.equalities + counts.inequalities + counts.cones, 'names');
  const variables = new Array<string>(problem.f.length);
  for (const { detail, shape } of statement.variables)
    nameEntries(variables, detail.firstColumn, detail.name, shape, '');
  for (const { detail, size } of form.auxiliaries)
    number(variables, detail.firstColumn, size, `${detail.name}#`, detail.firstColumn);
  number(variables, columns, variables.length - columns, 'residual#', columns);

  const equal = new Array<string>(counts.equalities);
  const atMost = new Array<string>(counts.inequalities);
  const cones = new Array<string>(counts.cones);
  blocks.forEach(({ kind }, index) =>
    nameBlock(kind === 'equal' ? equal : kind === 'atMost' ? atMost : cones, blocks, index),
  );
  return {
    variables,
    inequalities: keep(atMost, inequalities.kept),
    equalities: equal.concat(variables.slice(columns)),
    cones,
  };
}

/** A constraint such as `abs(x) ≤ y` takes several rows for each entry, which the suffix tells apart. */
function nameBlock(names: string[], blocks: readonly Block[], index: number): void {
  const { origin, first, count } = blocks[index];
  if (!(origin instanceof Constraint))
    return number(names, first, count, `${origin.operation.name}#${index}.`, 0);
  const name = origin.name ?? `constraint#${origin.index}`;
  if (count !== sizeOf(origin.shape)) return number(names, first, count, `${name}#${index}.`, 0);
  const hasSiblings =
    (index > 0 && blocks[index - 1].origin === origin) || blocks.at(index + 1)?.origin === origin;
  nameEntries(names, first, name, origin.shape, hasSiblings ? `#${index}` : '');
}

/** Names `count` places from `first` on by `stem` and a number, which counts up from `from`. */
function number(names: string[], first: number, count: number, stem: string, from: number): void {
  for (let k = 0; k < count; k++) names[first + k] = stem + (from + k);
}

function nameEntries(
  names: string[],
  first: number,
  name: string,
  shape: Shape,
  suffix: string,
): void {
  for (let k = 0, size = sizeOf(shape); k < size; k++)
    names[first + k] = name + subscript(shape, k) + suffix;
}

/** Shortens `names` to those at the ascending places `kept`. */
function keep(names: string[], kept: Int32Array): string[] {
  for (let k = 0; k < kept.length; k++) names[k] = names[kept[k]];
  names.length = kept.length;
  return names;
}
