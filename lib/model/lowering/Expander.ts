// Expands expressions into sparse rows, one entry at a time, with no matrices in between.
import { causeAmong, notFinite } from '../graph/faults.js';
import { type Constants, type Linear, Node, type Terms } from '../graph/Node.js';
import { firstColumnOf, isVariable } from '../graph/variable.js';
import { areFinite, type Data } from '../shapes/Data.js';
import { formulaOf, type Origin } from './Blocks.js';
import type { ConicForm } from './ConicForm.js';
import { isWorthAVariable } from './lifting.js';
import { Rows } from './Rows.js';
import { ROWS_PER_STEP, type Steps } from './steps.js';

/** Calls nest this deep at most. A deeper term waits in a list, so that no sum overflows the stack. */
const DEEPEST_CALL = 200;

type Term = [node: Node, entry: number, weight: number];

export class Expander implements Terms {
  /** False once a row that was written over has changed its length. The rows are then spoilt. */
  isIntact = true;

  readonly #form: ConicForm;
  #constants: Constants;
  /** The rows of the shared expressions. */
  readonly #stored: Rows;
  /** Where each column was last put, which is how a row's repeated columns are added up. */
  readonly #place: Int32Array;
  /** The shared expressions that hold a parameter. */
  readonly #parametric: Node[] = [];
  readonly #waiting: Term[] = [];
  #rows: Rows;
  #rowStart = 0;
  #constant = 0;
  #depth = 0;

  constructor(form: ConicForm, constants: Constants) {
    this.#form = form;
    this.#constants = constants;
    this.#stored = this.#rows = new Rows(form.firstPlaceholder - form.columns);
    const placeholders = form.squares.reduce((total, { atom }) => total + atom.size, 0);
    this.#place = new Int32Array(form.firstPlaceholder + placeholders);
  }

  /** Expands each shared expression, and gives it a variable if its users would otherwise fill up. */
  *storeShared(): Steps {
    const form = this.#form;
    for (const node of form.shared) {
      const use = form.useOf(node);
      yield* this.#store(node, this.#stored.count);
      const isLifted = isWorthAVariable(this.#stored, node.slot, use, form.firstPlaceholder);
      const stored = isLifted ? this.#lift(node) : node;
      if (stored.hasParameter) this.#parametric.push(stored);
    }
  }

  /** The node's users get a new variable y. Its stored rows go to a copy e, for the equality e = y. */
  #lift(node: Node): Node {
    const copy = new Node(
      node.operation,
      node.operands,
      node.detail,
      node.dims,
      node.traits,
      node.model,
    );
    copy.slot = node.slot;
    const first = firstColumnOf(this.#form.define(copy));
    node.slot = this.#stored.count;
    for (let k = 0; k < node.size; k++) {
      this.#stored.push(first + k, 1);
      this.#stored.finishRow(0);
    }
    return copy;
  }

  /** Takes new values of the parameters. */
  *update(constants: Constants): Steps {
    this.#constants = constants;
    for (const node of this.#parametric) yield* this.#store(node, node.slot);
  }

  dataOf(operand: Node): Data {
    return this.#constants.dataOf(operand);
  }

  beginRow(rows: Rows): void {
    this.#rows = rows;
    this.#rowStart = rows.end;
    this.#constant = 0;
  }

  addConstant(value: number): void {
    this.#constant += value;
  }

  add(node: Node, index: number, weight: number): void {
    const entry = node.isScalar ? 0 : index;
    if (isVariable(node)) this.#addColumn(firstColumnOf(node) + entry, weight);
    else this.#addComputed(node, entry, weight);
  }

  /** Apart from `add`, whose compiled code would be thrown away at each new kind of node. */
  #addComputed(node: Node, entry: number, weight: number): void {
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
  finishRow(origin: Origin, mayHaveNoLimit = false): void {
    while (this.#waiting.length > 0) this.add(...(this.#waiting.pop() as Term));
    const rows = this.#rows;
    const constant = this.#constant;
    const isFinite =
      (Number.isFinite(constant) || (mayHaveNoLimit && constant === -Infinity)) &&
      areFinite(rows.value, this.#rowStart, rows.end);
    if (!isFinite && this.isIntact) {
      const sides = origin instanceof Node ? [origin] : [origin.left, origin.right];
      throw notFinite(formulaOf(origin), causeAmong(sides, this));
    }
    if (!rows.finishRow(constant)) this.isIntact = false;
  }

  /** One entry of one expression as a row. */
  writeRow(rows: Rows, e: Node, entry: number, weight: number, origin: Origin): void {
    this.beginRow(rows);
    this.add(e, entry, weight);
    this.finishRow(origin);
  }

  #addColumn(column: number, value: number): void {
    const rows = this.#rows;
    const place = this.#place[column];
    if (place >= this.#rowStart && place < rows.end && rows.column[place] === column) {
      rows.value[place] += value;
    } else {
      this.#place[column] = rows.end;
      rows.push(column, value);
    }
  }

  *#store(node: Node, first: number): Steps {
    this.#stored.seek(first);
    for (let from = 0; from < node.size; from += ROWS_PER_STEP) {
      this.#storeEntries(node, from, Math.min(from + ROWS_PER_STEP, node.size));
      yield;
    }
    node.slot = first;
  }

  #storeEntries(node: Node, from: number, to: number): void {
    for (let entry = from; entry < to; entry++) {
      this.beginRow(this.#stored);
      (node.operation as Linear<unknown>).expand(node, entry, 1, this);
      this.finishRow(node);
    }
  }
}
