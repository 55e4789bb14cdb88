// Random expressions on random axes. Each is built twice: by the layer, and as a plain function of
// one label for each axis, which knows nothing of positions or strides.
import { tabulate, total } from '#models/arrays';
import { Random } from '#models/random';
import * as m from 'coneprog/model';
import { type Axis, type Expression, type Label, Model } from 'coneprog/model';
import { expect, test } from 'vitest';
import { expectNear, flat, optimum, wrong } from './support.js';

type Place = Record<string, Label>;
/** The labels of each axis, by its name. */
type Space = Record<string, readonly Label[]>;

interface Twin {
  e: Expression;
  space: Space;
  at: (place: Place) => number;
  isCurved: boolean;
}

const LABELS: Space = { a: ['p', 'q', 'r'], b: [0, 1], c: [2, 0, 7], d: ['only'], e: ['s', 't'] };
const STEP = 1e-6;

const placesIn = (space: Space): Place[] =>
  Object.entries(space).reduce<Place[]>(
    (places, [name, labels]) =>
      places.flatMap((place) => labels.map((label) => ({ ...place, [name]: label }))),
    [{}],
  );
const keyOf = (space: Space, place: Place) => `${Object.keys(space).map((name) => place[name])}`;
const without = (space: Space, names: string[]): Space =>
  Object.fromEntries(Object.entries(space).filter(([name]) => !names.includes(name)));
const axesOf = (space: Space) =>
  Object.entries(space).map(([name, labels]) => m.axis(name, labels));
const rowsOf = (space: Space, at: Twin['at']) =>
  placesIn(space).map((place) => ({ ...place, value: at(place) }));

class Grammar {
  readonly model = new Model();
  readonly pins: { pin: m.Constraint; space: Space; values: Map<string, number> }[] = [];
  readonly changes: (() => void)[] = [];
  #names = 0;

  constructor(readonly random: Random) {}

  one<T>(list: readonly T[]): T {
    return list[this.random.index(list.length)];
  }

  shuffled<T>(list: readonly T[]): T[] {
    const rest = [...list];
    return list.map(() => rest.splice(this.random.index(rest.length), 1)[0]);
  }

  some<T>(list: readonly T[]): T[] {
    return this.shuffled(list).slice(0, 1 + this.random.index(Math.min(list.length, 4)));
  }

  /** Some of the axes, in another order, and some with their labels in another order too. */
  partOf(space: Space): Space {
    return Object.fromEntries(
      this.some(Object.entries(space)).map(([name, labels]) => [
        name,
        this.one([labels, this.shuffled(labels)]),
      ]),
    );
  }

  numbers(space: Space, low: number) {
    const values = new Map<string, number>();
    const draw = () =>
      placesIn(space).forEach((place) =>
        values.set(keyOf(space, place), this.random.uniform(low, 2)),
      );
    draw();
    return { values, draw, at: (place: Place) => values.get(keyOf(space, place))! };
  }

  variable(space: Space): Twin {
    const { values, at } = this.numbers(space, -2);
    const e = this.model.variable(`x${this.#names++}`, axesOf(space));
    const pin = this.model.constrain(e.eq(m.constant(rowsOf(space, at), axesOf(space))));
    this.pins.push({ pin, space, values });
    return { e, space, at, isCurved: false };
  }

  /** Positive, and half of the time a parameter. */
  data(space: Space): Twin {
    const { at, draw } = this.numbers(space, 0.5);
    const [rows, axes] = [() => this.shuffled(rowsOf(space, at)), axesOf(space)];
    if (this.one([true, false])) return { e: m.constant(rows(), axes), space, at, isCurved: false };
    const e = this.model.parameter(`p${this.#names++}`, rows(), { axes, sign: 'nonnegative' });
    this.changes.push(() => (draw(), (e.value = wrong(rows()))));
    return { e, space, at, isCurved: false };
  }

  /** The layer chooses the order of a result's labels, and shift, diff and cumsum follow it. */
  pair(a: Twin, b: Twin, e: Expression, f: (p: number, q: number) => number): Twin {
    const space = Object.fromEntries(e.axes.map(({ name, labels }) => [name, labels]));
    const sets = (of: Space) =>
      Object.keys(of)
        .sort()
        .map((name) => [name, of[name].toSorted()]);
    expect(sets(space)).toEqual(sets({ ...a.space, ...b.space }));
    return {
      e,
      space,
      at: (place) => f(a.at(place), b.at(place)),
      isCurved: a.isCurved || b.isCurved,
    };
  }

  next(a: Twin): Twin {
    const { e, space } = a;
    const wider = () => this.partOf({ ...LABELS, ...space });
    const ways: (() => Twin)[] = [
      () => ((b) => this.pair(a, b, e.minus(b.e), (p, q) => p - q))(this.variable(wider())),
      () =>
        ((b) => this.pair(a, b, m.sum([b.e, e, 1]), (p, q) => p + q + 1))(this.variable(wider())),
      () => ((b) => this.pair(a, b, b.e.times(e), (p, q) => p * q))(this.data(wider())),
      () => ((b) => this.pair(a, b, e.dividedBy(b.e), (p, q) => p / q))(this.data(wider())),
      () => {
        const b = this.variable(wider());
        return { ...this.pair(a, b, m.maximum(e, b.e), Math.max), isCurved: true };
      },
    ];
    if (!a.isCurved) {
      ways.push(
        () => ({ ...a, e: m.square(e), at: (place) => a.at(place) ** 2, isCurved: true }),
        () => ({ ...a, e: m.abs(e), at: (place) => Math.abs(a.at(place)), isCurved: true }),
      );
    }
    if (e.axes.length > 0) ways.push(...this.alongOne(a), ...this.alongSeveral(a));
    return this.one(ways)();
  }

  alongOne(a: Twin): (() => Twin)[] {
    const { e, space } = a;
    const [name, labels] = this.one(Object.entries(space));
    const axis = m.axis(name, labels);
    const rest = without(space, [name]);
    const atLabel = (place: Place, label: Label) => a.at({ ...place, [name]: label });
    const position = (place: Place) => labels.indexOf(place[name]);
    const other = m.axis(`g${this.#names++}`, ['u', 'v', 'w']) as Axis;
    const onOther = { ...rest, [other.name]: other.labels };
    const ways: (() => Twin)[] = [
      () => {
        const label = this.one(labels);
        return {
          ...a,
          e: e.select(axis, label),
          space: rest,
          at: (place) => atLabel(place, label),
        };
      },
      () => {
        const chosen = this.some(labels);
        return { ...a, e: e.select(axis, chosen), space: { ...space, [name]: chosen } };
      },
      () => {
        const [by, fill] = [this.random.index(7) - 3, this.variable(this.partOf(space))];
        const at = (place: Place) => {
          const from = labels[position(place) - by];
          return from === undefined ? fill.at(place) : atLabel(place, from);
        };
        return { ...a, e: e.shift(axis, by, fill.e), at };
      },
      () => ({
        ...a,
        e: m.cumsum(e, axis),
        at: (place) => total(labels.slice(0, position(place) + 1).map((l) => atLabel(place, l))),
      }),
      () => {
        const groupOf = new Map(labels.map((label) => [label, this.one(other.labels)]));
        const at = (place: Place) =>
          total(labels.map((l) => (groupOf.get(l) === place[other.name] ? atLabel(place, l) : 0)));
        return { ...a, e: m.groupSum(e, axis, other, groupOf), space: onOther, at };
      },
      () => {
        const groupOf = new Map(other.labels.map((label) => [label, this.one(labels)]));
        const at = (place: Place) => atLabel(place, groupOf.get(place[other.name])!);
        return { ...a, e: m.lookup(e, axis, other, groupOf), space: onOther, at };
      },
      () => {
        const b = this.variable(this.partOf(space));
        const at = (place: Place) => ({ u: a.at(place), v: 3, w: b.at(place) })[place[other.name]]!;
        return { ...a, e: m.stack([e, 3, b.e], other), space: { ...space, ...onOther }, at };
      },
      () => ({ ...a, e: e.transposed() }),
      () => {
        const values = (place: Place) => labels.map((l) => atLabel(place, l)).sort((p, q) => q - p);
        const k = 1 + this.random.index(labels.length);
        const at = (place: Place) => total(values(place).slice(0, k));
        return { e: m.sumLargest(e, k, axis), space: rest, at, isCurved: true };
      },
    ];
    if (Object.keys(rest).length > 0) {
      ways.push(() => {
        const part = this.partOf(rest);
        const { at: draw } = this.numbers(part, -2);
        const by = (place: Place) => Math.round(draw(place));
        const at = (place: Place) => {
          const from = labels[position(place) - by(place)];
          return from === undefined ? 1 : atLabel(place, from);
        };
        return { ...a, e: e.shift(axis, m.constant(rowsOf(part, by), axesOf(part)), 1), at };
      });
    }
    if (!a.isCurved) {
      ways.push(() => {
        // Q = I + vv', by label.
        const { at: draw } = this.numbers({ [name]: labels }, -2);
        const v = (label: Label) => draw({ [name]: label });
        const keyed = <T>(f: (label: Label) => T) =>
          new Map(this.shuffled(labels).map((l) => [l, f(l)]));
        const Q = keyed((i) => keyed((j) => Number(i === j) + v(i) * v(j)));
        const at = (place: Place) =>
          total(labels.map((l) => atLabel(place, l) ** 2)) +
          total(labels.map((l) => v(l) * atLabel(place, l))) ** 2;
        return { e: m.quadForm(e, Q, axis), space: rest, at, isCurved: true };
      });
    }
    if (!a.isCurved && labels.length > 1) {
      ways.push(() => ({
        ...a,
        e: m.diff(e, axis),
        space: { ...space, [name]: labels.slice(1) },
        at: (place) => a.at(place) - atLabel(place, labels[position(place) - 1]),
      }));
    }
    return ways;
  }

  alongSeveral(a: Twin): (() => Twin)[] {
    const lost = this.partOf(a.space);
    const axes = axesOf(lost);
    const reduced = (e: Expression, f: (values: number[]) => number, isCurved = true): Twin => ({
      e,
      space: without(a.space, Object.keys(lost)),
      at: (place) => f(placesIn(lost).map((inner) => a.at({ ...place, ...inner }))),
      isCurved,
    });
    const ways = [
      () => reduced(m.sum(a.e, axes), total, a.isCurved),
      () => reduced(m.max(a.e, axes), (values) => Math.max(...values)),
    ];
    if (a.isCurved) return ways;
    return [
      ...ways,
      () => reduced(m.min(a.e, axes).negated(), (values) => -Math.min(...values)),
      () => reduced(m.norm(a.e, 2, axes), (values) => Math.hypot(...values)),
      () => reduced(m.norm(a.e, 1, axes), (values) => total(values.map(Math.abs))),
      () => reduced(m.norm(a.e, Infinity, axes), (values) => Math.max(...values.map(Math.abs))),
    ];
  }
}

test.each(tabulate(200, (seed) => seed))('seed %d', (seed) => {
  const grammar = new Grammar(new Random(seed));
  const { model, pins, changes } = grammar;
  let twin = grammar.variable(grammar.partOf(LABELS));
  for (let k = 0; k < 4 && placesIn(twin.space).length <= 40; k++) twin = grammar.next(twin);
  const { e, space, at } = twin;

  const weight = grammar.numbers(space, 0.5).at;
  const weights = e.axes.length > 0 ? m.constant(rowsOf(space, weight), axesOf(space)) : weight({});
  const isInConstraint = seed % 2 === 1;
  const top = isInConstraint ? model.variable('top', axesOf(space)) : e;
  const limit = isInConstraint ? model.constrain(e.le(top)) : null;
  model.minimize(m.dot(weights, top));
  const objective = () => total(placesIn(space).map((place) => weight(place) * at(place)));

  for (let round = 0; round < (changes.length > 0 ? 2 : 1); round++) {
    const solution = optimum(model);
    const expectTable = (item: Expression | m.Constraint, f: Twin['at'], tolerance?: number) => {
      const rows = solution.table(item);
      expectNear(
        rows.map(({ value }) => value),
        rows.map(f),
        tolerance,
      );
    };
    const inOrder = placesIn(Object.fromEntries(e.axes.map(({ name }) => [name, space[name]])));
    expectNear(flat(solution.value(e)), inOrder.map(at), 1e-7);
    expectTable(e, at, 1e-7);
    expectNear(solution.fval, objective(), 1e-6);
    if (limit) expectTable(limit, weight);
    for (const { pin, space, values } of pins) {
      const slope = (place: Place) => {
        const key = keyOf(space, place);
        const value = values.get(key)!;
        const [below, above] = [-STEP, STEP].map(
          (by) => (values.set(key, value + by), objective()),
        );
        values.set(key, value);
        return (above - below) / (2 * STEP);
      };
      expectTable(pin, (place) => -slope(place), 1e-3);
    }
    for (const change of changes) change();
  }
});
