// Shapes, and what the types know of them. Entries are numbered with the last index running fastest.

/** The shape of one number. */
export type ScalarShape = readonly [];
/** The shape of a vector, which is neither a row nor a column. */
export type VectorShape = readonly [length: number];
export type MatrixShape = readonly [rows: number, cols: number];
/** The shape of an expression on three axes or more. Its lengths are listed, so that testing `length` narrows a `Shape`. */
export type ArrayShape = readonly [number, number, number, ...number[]] & {
  readonly length: 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12;
};
export type Shape = ScalarShape | VectorShape | MatrixShape | ArrayShape;

/** What names one place on an axis. */
export type Label = string | number;

/** In a shape, the length of an axis. Only the type knows which axis: the value is a plain number. */
export type On<Name extends string = string, L extends Label = Label> = number & {
  readonly onAxis: readonly [Name, L];
};

type OnAxes = readonly [On, ...On[]];
export type AsShape<T> = T extends Shape ? T : Shape;
type NameOf<Length> = Length extends On<infer Name> ? Name : never;

type Joined<A extends readonly unknown[], B> = B extends readonly [infer First, ...infer Rest]
  ? Joined<NameOf<First> extends NameOf<A[number]> ? A : readonly [...A, First], Rest>
  : A;

/** The shape of an entry-by-entry result: a scalar spreads, and so does each operand over the other's axes. */
export type Spread<A extends Shape, B extends Shape> = A extends ScalarShape
  ? B
  : [B] extends [OnAxes]
    ? A extends OnAxes
      ? AsShape<Joined<A, B>>
      : B
    : A;

type Swapped<S, Name, By extends readonly unknown[]> = S extends readonly [
  infer First,
  ...infer Rest,
]
  ? NameOf<First> extends Name
    ? readonly [...By, ...Rest]
    : readonly [First, ...Swapped<Rest, Name, By>]
  : readonly [];

/** A shape with the lengths `By` in the place of the axis `Name`. */
export type Replaced<S extends Shape, Name, By extends readonly unknown[]> = Shape extends S
  ? Shape
  : AsShape<Swapped<S, Name, By>>;

export function sizeOf(shape: readonly number[]): number {
  let size = 1;
  for (let d = 0; d < shape.length; d++) size *= shape[d];
  return size;
}

/** How far apart two entries lie that differ by one in dimension `d`. */
export const strideOf = (shape: readonly number[], d: number): number => sizeOf(shape.slice(d + 1));

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a === b || (a.length === b.length && a.every((length, d) => length === b[d]));
}

/** Whether it is a vector, or a matrix with one row or column. */
export const isFlat = (shape: readonly number[]): boolean =>
  shape.length === 1 || (shape.length === 2 && shape.includes(1));

/** Whether one is a vector, and the other has as many entries in one row or column. */
export const areVectorAndLine = (a: readonly number[], b: readonly number[]): boolean =>
  a.length + b.length === 3 && isFlat(a) && isFlat(b) && sizeOf(a) === sizeOf(b);

/** The index of an entry in each dimension. */
export function indicesOf(shape: readonly number[], entry: number): number[] {
  return shape.map((length, d) => Math.floor(entry / strideOf(shape, d)) % length);
}
