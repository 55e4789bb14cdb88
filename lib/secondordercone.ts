import { DenseMatrix, type Form, sizeOf } from './input/forms.js';
import { checkEntries } from './input/matrix.js';
import { copyOwnDoubles } from './input/memory.js';
import { FINITE, type List } from './input/numbers.js';
import { isReady, isReadyCentre, readConeForms } from './input/readCone.js';
import { type ConePart, SecondOrderConeConstraint } from './SecondOrderConeConstraint.js';
import { SparseMatrix } from './SparseMatrix.js';
import type { Absent, Matrix, Vector } from './types.js';

/** Plain arrays lie on V8's heap, which ends the process when full. Larger typed data stay off it. */
const LARGEST_PLAIN_COPY = 256;

/**
 * The constraint ‖A x − b‖ ≤ d'x − gamma. Mind both minus signs.
 *
 * An absent part is zero. The data are checked and copied. With sparse `A` and `d`, a cone costs
 * time and memory for its entries only, however many variables there are.
 *
 * @example
 * // The unit disc: ‖x‖ ≤ 1
 * secondordercone([[1, 0], [0, 1]], [0, 0], [0, 0], -1);
 */
export function secondordercone(
  A: Matrix | Absent,
  b?: Vector | Absent,
  d?: Vector | Absent,
  gamma?: Vector | Absent,
): SecondOrderConeConstraint {
  if (A instanceof SparseMatrix && d instanceof SparseMatrix && typeof gamma === 'number') {
    if (isReadyCentre(b) && b.length <= A.rows) {
      const cone = SecondOrderConeConstraint.of(A, copyList(b, b.length), d, gamma);
      if (isReady(cone)) return cone;
    }
  }
  const forms = readConeForms({ A, b, d, gamma }, undefined, '');
  return SecondOrderConeConstraint.of(
    copy(forms.A, 'A'),
    copy(forms.b, 'b'),
    copy(forms.d, 'd'),
    forms.gamma,
  );
}

function copy(form: Form | null, name: string): ConePart {
  if (form === null) return [];
  checkEntries(form, name, FINITE);
  if (form instanceof SparseMatrix) return form;
  const size = sizeOf(form);
  return form instanceof DenseMatrix
    ? form.data.map((row) => copyList(row, size))
    : copyList(form, size);
}

/** `partSize` counts the entries of the whole vector or matrix that the list belongs to. */
function copyList(list: List, partSize: number): number[] | Float64Array {
  if (Array.isArray(list)) return list.slice() as number[];
  const numbers = list as ArrayLike<number>;
  if (partSize <= LARGEST_PLAIN_COPY) {
    // Array.from goes through an iterator, which slows the reading of files with many cones.
    const plain = new Array<number>(numbers.length);
    for (let k = 0; k < plain.length; k++) plain[k] = numbers[k];
    return plain;
  }
  return copyOwnDoubles(numbers);
}
