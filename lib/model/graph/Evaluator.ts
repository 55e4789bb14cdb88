import { allocate, Data } from '../shapes/Data.js';
import { isLiteral } from './literal.js';
import type { Applicable, Constants, Node, Terms } from './Node.js';

/** Computes expressions from the numbers of their variables and parameters, each part once. */
export class Evaluator implements Terms {
  readonly #known = new Map<Node, Data>();
  readonly #leaf: (variableOrParameter: Node) => Data;
  #sum = 0;

  constructor(leaf: (variableOrParameter: Node) => Data) {
    this.#leaf = leaf;
  }

  dataOf(expression: Node): Data {
    if (isLiteral(expression)) return expression.detail;
    return this.#known.get(expression) ?? this.#evaluate(expression);
  }

  add(operand: Node, entry: number, weight: number): void {
    this.#sum += weight * this.dataOf(operand).at(entry);
  }

  /** Operands first, on a stack of our own: a sum built in a loop is as deep as it is long. */
  #evaluate(root: Node): Data {
    const waiting = [root];
    while (waiting.length > 0) {
      const depth = waiting.length;
      const node = waiting[depth - 1];
      if (!this.#known.has(node)) {
        for (const operand of node.operands) {
          if (!isLiteral(operand) && !this.#known.has(operand)) waiting.push(operand);
        }
        if (waiting.length > depth) continue;
        this.#known.set(node, this.#compute(node));
      }
      waiting.pop();
    }
    return this.dataOf(root);
  }

  #compute(node: Node): Data {
    const operation = node.operation as Applicable;
    if (!('sign' in operation)) return this.#leaf(node);
    if ('value' in operation) {
      const operands = node.operands.map((operand) => this.dataOf(operand).values);
      return new Data(node.shape, operation.value(operands, node));
    }
    const values = allocate(node.size);
    if (operation.gather !== undefined) {
      operation.gather(node, this.dataOf(node.first).values, values);
      return new Data(node.shape, values);
    }
    for (let entry = 0; entry < values.length; entry++) {
      this.#sum = 0;
      operation.expand(node, entry, 1, this);
      values[entry] = this.#sum;
    }
    return new Data(node.shape, values);
  }
}

/** For what holds neither a variable nor a parameter, and so is known when it is written. */
export const PLAIN: Constants = {
  dataOf: (node) =>
    isLiteral(node) ? node.detail : new Evaluator(() => new Data([], NaN)).dataOf(node),
};
