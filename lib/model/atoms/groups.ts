// From one axis to another, where each label of the one belongs to a label of the other.
import { Expression, lastOperand, type ShapeOn } from '../expressions/Expression.js';
import { dimensionOf } from '../graph/along.js';
import { apply } from '../graph/apply.js';
import { readAxis } from '../graph/labelled.js';
import type { Linear } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { INCREASING } from '../graph/traits.js';
import { selection, step, stepsOf, view } from '../graph/view.js';
import type { AxisLabels } from '../shapes/AxisLabels.js';
import { isList, modelError, show } from '../shapes/errors.js';
import { type Label, type Replaced, type Shape, strideOf } from '../shapes/shape.js';

/** Each label's group: a record, a `Map`, a function, or a list in the order of the labels. */
export type GroupOf<L extends Label = Label> =
  | Readonly<Record<string, Label>>
  | ReadonlyMap<L, Label>
  | ((label: L) => Label)
  | ArrayLike<Label>;

/** The position on `groups` for each of `labels`, which are all or some of those of `axis`. */
function readGroups(
  labels: readonly Label[],
  axis: AxisLabels,
  groups: AxisLabels,
  groupOf: unknown,
  user: string,
): Int32Array {
  const find = finderOf(groupOf, axis, user);
  return Int32Array.from(labels, (label) => {
    const group = find(label);
    const what = (): string => `${groups.name} of the ${axis.name} ${show(label)}`;
    if (group === undefined) throw modelError(`${user} was not given the ${what()}`);
    return groups.positionOf(group, () => `the ${what()}`);
  });
}

function finderOf(groupOf: unknown, axis: AxisLabels, user: string): (label: Label) => unknown {
  if (typeof groupOf === 'function') return groupOf as (label: Label) => unknown;
  if (groupOf instanceof Map) return (label) => groupOf.get(label) as unknown;
  if (isList(groupOf)) {
    if (groupOf.length === axis.length) return (label) => groupOf[axis.find(label)];
    throw modelError(
      `The axis ${axis.name} has ${axis.length} labels, but the list of ${user} has ${groupOf.length} entries`,
    );
  }
  if (typeof groupOf === 'object' && groupOf !== null) {
    const record = groupOf as Record<Label, unknown>;
    return (label) => (Object.hasOwn(record, label) ? record[label] : undefined);
  }
  throw modelError(
    `${user} needs a record, a Map or a function from each ${axis.name} to its group, not ${show(groupOf)}`,
  );
}

interface Grouping {
  /** For each group, the positions of its members. */
  readonly members: readonly number[][];
  /** Of the operand's axis. */
  readonly length: number;
  readonly stride: number;
  readonly text: string;
}

const GROUP_SUM: Linear<Grouping> = {
  name: 'groupSum',
  format: ([e], { detail }) => `groupSum(${e}, ${detail.text})`,
  reads: (operand) => operand.size,
  sign: commonSign,
  monotonicity: INCREASING,
  expand({ operands: [e], detail: { members, length, stride } }, entry, weight, terms) {
    const line = (entry / stride) | 0;
    const first = ((line / members.length) | 0) * length * stride + (entry % stride);
    for (const k of members[line % members.length]) terms.add(e, first + k * stride, weight);
  },
};

/** Sums from `axis` onto `groups`, as units onto their buses. A group with no members gets 0. */
export function groupSum<
  S extends Shape,
  Name extends string,
  L extends Label,
  G extends AxisLabels,
>(
  operand: Expression<S>,
  axis: AxisLabels<Name, L>,
  groups: G,
  groupOf: GroupOf<L>,
  ...others: never[]
): Expression<Replaced<S, Name, ShapeOn<G>>> {
  const e = lastOperand(operand, others, 'groupSum');
  const d = dimensionOf(e, readAxis(axis, 'groupSum'), 'groupSum');
  const dims = e.dims.replaced(d, readAxis(groups, 'groupSum')).checked('The result of groupSum');
  const { labels, length } = e.axes[d];
  const members = groups.labels.map((): number[] => []);
  readGroups(labels, axis, groups, groupOf, 'groupSum').forEach((group, k) =>
    members[group].push(k),
  );
  const text = `${axis.name}, ${groups.name}`;
  return new Expression(
    apply(GROUP_SUM, [e], dims, { members, length, stride: strideOf(e.shape, d), text }),
  );
}

/** Its operand is the view that does the work. */
const LOOKUP: Linear<string> = {
  ...selection<string>(
    'lookup',
    () => '',
    (_, k) => k,
  ),
  precedence: undefined,
  format: ([e], { detail }) => `lookup(${e}, ${detail})`,
};

/** For each label of `axis`, e's entry at its group: the angle at each line's first bus. */
export function lookup<S extends Shape, Name extends string, A extends AxisLabels>(
  operand: Expression<S>,
  groups: AxisLabels<Name>,
  axis: A,
  groupOf: GroupOf<A['labels'][number]>,
  ...others: never[]
): Expression<Replaced<S, Name, ShapeOn<A>>> {
  const e = lastOperand(operand, others, 'lookup');
  const d = dimensionOf(e, readAxis(groups, 'lookup'), 'lookup');
  const dims = e.dims.replaced(d, readAxis(axis, 'lookup')).checked('The result of lookup');
  const steps = stepsOf(e);
  steps[d] = step(
    axis,
    steps[d].stride,
    readGroups(axis.labels, axis, e.axes[d], groupOf, 'lookup'),
  );
  return new Expression(
    apply(LOOKUP, [view(e, steps, null)], dims, `${groups.name}, ${axis.name}`),
  );
}
