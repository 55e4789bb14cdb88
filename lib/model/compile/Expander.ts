// Expands expressions into sparse rows, one entry at a time, with no matrices in between.
import type { Constraint } from '../Constraint.js';
import type { Data } from '../Data.js';
import { modelError } from '../errors.js';
import type { Evaluator } from '../Evaluator.js';
import type { Expression } from '../Expression.js';
import type { Linear, Terms } from '../Operation.js';
import { firstColumnOf, isVariable } from '../Variable.js';
import type { ConicForm } from './ConicForm.js';
import { Rows } from './Rows.js';

/** Calls nest this deep at most. A deeper term waits in a list, so that no sum overflows the stack. */
const DEEPEST_CALL = 200;

type Term = [node: Expression, entry: number, weight: number];

export class Expander implements Terms {
  /** False once a row that was written over has changed its length. The rows are then spoilt. */
  isIntact = true;

  readonly #form: ConicForm;
  #constants: Evaluator;
  /** The rows of the shared expressions. */
  readonly #stored: Rows;
  /** Where each column was last put, which is how a row's repeated columns are added up. */
  readonly #place: Int32Array;
  readonly #waiting: Term[] = [];
  #rows: Rows;
  #rowStart = 0;
  #constant = 0;
  #depth = 0;

  constructor(form: ConicForm, constants: Evaluator) {
    this.#form = form;
    this.#constants = constants;
    this.#stored = this.#rows = new Rows(form.shared.reduce((total, { size }) => total + size, 0));
    const placeholders = form.squares.reduce((total, { atom }) => total + atom.size, 0);
    this.#place = new Int32Array(form.columns + placeholders);
    for (const node of form.shared) this.#store(node, this.#stored.count);
  }

  /** Takes new values of the parameters. */
  update(constants: Evaluator): void {
    this.#constants = constants;
    for (const node of this.#form.shared) if (node.hasParameter) this.#store(node, node.slot);
  }

  dataOf(operand: Expression): Data {
    return this.#constants.dataOf(operand);
  }

  beginRow(rows: Rows): void {
    this.#rows = rows;
    this.#rowStart = rows.end;
    this.#constant = 0;
  }

  add(node: Expression, index: number, weight: number): void {
    const entry = node.isScalar ? 0 : index;
    if (isVariable(node)) this.#addColumn(firstColumnOf(node) + entry, weight);
    else this.#addComputed(node, entry, weight);
  }

  /** Apart from `add`, whose compiled code would be thrown away at each new kind of node. */
  #addComputed(node: Expression, entry: number, weight: number): void {
    if (node.isConstant) {
      this.#constant += weight * this.dataOf(node).at(entry);
    } else if (!node.isLinear) {
      this.add(this.#form.replacementOf(node), entry, weight);
    } else if (node.slot >= 0) {
      this.addRow(this.#stored, node.slot + entry, weight);
    } else if (this.#depth === DEEPEST_CALL) {
      this.#waiting.push([node, entry, weight]);
    } else {
      this.#depth++;
      (node.operation as Linear<unknown>).expand(node, entry, weight, this);
      this.#depth--;
    }
  }

  addRow(source: Rows, row: number, weight: number): void {
    const { start, column, value } = source;
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      this.#addColumn(column[k], weight * value[k]);
    }
    this.#constant += weight * source.constant[row];
  }

  /** `origin` is what an error blames. Only an inequality may have an infinite limit. */
  finishRow(origin: Constraint | Expression, mayHaveNoLimit = false): void {
    while (this.#waiting.length > 0) this.add(...(this.#waiting.pop() as Term));
    const rows = this.#rows;
    const constant = this.#constant;
    const isFinite =
      (Number.isFinite(constant) || (mayHaveNoLimit && constant === -Infinity)) &&
      areFinite(rows.value, this.#rowStart, rows.end);
    if (!isFinite && this.isIntact) {
      throw modelError(
        `A number in ${origin.toString()} is not finite. ` +
          "Look for a division by 0, an overflow, or a parameter outside a function's domain",
      );
    }
    if (!rows.finishRow(constant)) this.isIntact = false;
  }

  /** One entry of one expression as a row. */
  writeRow(
    rows: Rows,
    e: Expression,
    entry: number,
    weight: number,
    origin: Constraint | Expression,
  ): void {
    this.beginRow(rows);
    this.add(e, entry, weight);
    this.finishRow(origin);
  }

  #addColumn(column: number, value: number): void {
    const rows = this.#rows;
    let place = this.#place[column];
    if (place < this.#rowStart || place >= rows.end || rows.column[place] !== column) {
      place = this.#place[column] = rows.end;
      rows.push(column, 0);
    }
    rows.value[place] += value;
  }

  #store(node: Expression, first: number): void {
    this.#stored.seek(first);
    for (let entry = 0, { size } = node; entry < size; entry++) {
      this.beginRow(this.#stored);
      (node.operation as Linear<unknown>).expand(node, entry, 1, this);
      this.finishRow(node);
    }
    node.slot = first;
  }
}

function areFinite(values: Float64Array, start: number, end: number): boolean {
  for (let k = start; k < end; k++) if (!Number.isFinite(values[k])) return false;
  return true;
}
