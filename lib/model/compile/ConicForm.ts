// The structure of a model as linear constraints and cones. It does not depend on parameters' values.
import type { Constraint } from '../Constraint.js';
import type { Expression } from '../Expression.js';
import type { Atom, Bounded, Linear } from '../Operation.js';
import { type Shape, sizeOf } from '../shape.js';
import { isVariable, newVariable, type Variable } from '../Variable.js';
import { isolate } from './isolate.js';

/**
 * `count` constraints of one kind. The entries of `left` are divided evenly among the cones.
 *
 *     equal  left = limit        norm     ‖left‖ ≤ limit
 *     atMost left ≤ limit        squares  ‖left‖² ≤ limit · factor, with both ≥ 0
 */
export interface Block {
  readonly kind: 'equal' | 'atMost' | 'norm' | 'squares';
  readonly count: number;
  readonly left: Expression;
  readonly limit: Expression;
  readonly factor: Expression | null;
  /** The user's constraint that it stands for, or the function that it helps to define. */
  readonly origin: Constraint | Expression;
  /** Its multipliers, divided by this, are the constraint's. */
  readonly scale: number;
  /** The number of its first equality, inequality or cone. */
  readonly first: number;
}

/** A square that only the objective uses, and the columns past the real ones that collect its weights. */
export interface Square {
  readonly atom: Expression;
  readonly placeholder: Variable;
}

// The `slot` of a function that is not linear indexes its replacement. A linear one's is one of these,
// until `Expander` stores a shared one's rows and notes the first of them there.
const USED_ONCE = -1;
const SHARED = -2;

export class ConicForm {
  readonly blocks: Block[] = [];
  /** For each of the user's constraints, the first of its consecutive blocks. */
  readonly firstBlock: Int32Array;
  /** The variables that stand for functions' values. Their columns follow the user's. */
  readonly auxiliaries: Variable[] = [];
  readonly squares: Square[];
  /** The linear expressions that are used more than once, each after those that it uses. */
  readonly shared: Expression[];
  readonly counts = { equalities: 0, inequalities: 0, cones: 0 };
  columns: number;

  readonly #replacements: Expression[] = [];
  readonly #stack: (Expression | null)[] = [];
  readonly #finished: Expression[] = [];
  readonly #candidates: Square[] = [];
  /** Marks what only the objective reaches, and through nothing but sums and multiples. */
  readonly #objectiveWalk = Symbol();
  readonly #generalWalk = Symbol();
  #walkedBlocks = 0;
  #origin: Constraint | Expression;
  #scale = 1;

  constructor(
    readonly objective: Expression,
    constraints: readonly Constraint[],
    readonly userColumns: number,
  ) {
    this.columns = userColumns;
    this.firstBlock = new Int32Array(constraints.length);
    this.#origin = objective;
    this.#walk(objective, this.#objectiveWalk);
    for (const { atom } of this.#candidates) this.#walk(atom.operands[0], this.#generalWalk);
    this.#addConstraints(constraints);
    this.squares = this.#candidates.filter(({ atom }) => atom.walk === this.#objectiveWalk);
    let column = this.columns;
    for (const { placeholder } of this.squares) {
      placeholder.detail.firstColumn = column;
      column += placeholder.size;
    }
    this.shared = this.#finished.filter(({ slot }) => slot === SHARED);
    this.#finished.length = 0;
  }

  /** The linear expression that stands for a function that is not linear. */
  replacementOf(atom: Expression): Expression {
    return this.#replacements[atom.slot];
  }

  variable(shape: Shape): Expression {
    return this.#giveColumns(this.#unplacedVariable(shape));
  }

  atMost(
    left: Expression,
    limit: Expression,
    count = (left.shape.length > 0 ? left : limit).size,
  ): void {
    this.#addBlock('atMost', count, left, limit, null);
  }

  /** |e| ≤ limit */
  sizeAtMost(e: Expression, limit: Expression): void {
    this.atMost(e, limit);
    this.atMost(e.negated(), limit);
  }

  normAtMost(left: Expression, limit: Expression, count: number): void {
    this.#addBlock('norm', count, left, limit, null);
  }

  squaresAtMost(left: Expression, limit: Expression, factor: Expression, count: number): void {
    this.#addBlock('squares', count, left, limit, factor);
  }

  #addBlock(
    kind: Block['kind'],
    count: number,
    left: Expression,
    limit: Expression,
    factor: Expression | null,
  ): void {
    const list = kind === 'equal' ? 'equalities' : kind === 'atMost' ? 'inequalities' : 'cones';
    const first = this.counts[list];
    this.counts[list] += count;
    this.blocks.push({
      kind,
      count,
      left,
      limit,
      factor,
      origin: this.#origin,
      scale: this.#scale,
      first,
    });
  }

  #unplacedVariable(shape: Shape): Variable {
    const name = (this.#origin as Expression).operation.name;
    return newVariable({ name, shape, firstColumn: -1, lb: null, ub: null }, null);
  }

  #giveColumns(variable: Variable): Variable {
    variable.detail.firstColumn = this.columns;
    this.columns += variable.size;
    this.auxiliaries.push(variable);
    return variable;
  }

  /** A function that a constraint limits directly needs no variable, unless something else uses it too. */
  #addConstraints(constraints: readonly Constraint[]): void {
    const [claimed, contested] = [Symbol(), Symbol()];
    const isolated = constraints.map(isolate);
    constraints.forEach((constraint, index) => {
      if (isolated[index] === null) this.#addWhole(constraint);
    });
    this.#walkNewBlocks();
    for (const found of isolated) {
      if (found === null) continue;
      const { atom } = found;
      if (atom.walk === this.#generalWalk || atom.walk === this.#objectiveWalk) continue;
      atom.walk = atom.walk === claimed || atom.walk === contested ? contested : claimed;
    }
    constraints.forEach((constraint, index) => {
      const found = isolated[index];
      if (found === null) return;
      const { atom, limit, scale } = found;
      const goesToH = atom.walk === this.#objectiveWalk && 'quadratic' in atom.operation;
      if (atom.walk === claimed || goesToH) {
        this.#begin(constraint, scale);
        (atom.operation as Bounded<unknown>).bound(atom, limit, this);
      } else {
        this.#addWhole(constraint);
      }
      this.#walkNewBlocks();
    });
  }

  #begin(constraint: Constraint, scale: number): void {
    this.firstBlock[constraint.index] = this.blocks.length;
    this.#origin = constraint;
    this.#scale = scale;
  }

  #addWhole(constraint: Constraint): void {
    const { left, relation, right, shape } = constraint;
    this.#begin(constraint, 1);
    if (relation === '>=') this.atMost(right, left);
    else this.#addBlock(relation === '=' ? 'equal' : 'atMost', sizeOf(shape), left, right, null);
  }

  #walkNewBlocks(): void {
    while (this.#walkedBlocks < this.blocks.length) {
      const { count, left, limit, factor } = this.blocks[this.#walkedBlocks++];
      this.#walk(left, this.#generalWalk);
      this.#walk(limit, this.#generalWalk);
      if (left.size < count) this.#share(left);
      if (limit.size < count || factor !== null) this.#share(limit);
      if (factor === null) continue;
      this.#walk(factor, this.#generalWalk);
      this.#share(factor);
    }
  }

  /** Depth first, on a stack of our own. A null lies above each node whose operands are being walked. */
  #walk(root: Expression, walk: symbol): void {
    const stack = this.#stack;
    stack.push(root);
    while (stack.length > 0) {
      const node = stack.pop() as Expression | null;
      if (node === null) {
        this.#finish(stack.pop() as Expression);
      } else if (node.isConstant || isVariable(node)) {
        continue;
      } else if (node.walk === this.#generalWalk || node.walk === this.#objectiveWalk) {
        this.#share(node);
        if (walk === this.#generalWalk && node.walk !== walk) this.#leaveObjective(node);
      } else if (node.isLinear) {
        node.walk = walk;
        node.slot = USED_ONCE;
        stack.push(node, null);
        const { operands } = node;
        for (let k = operands.length - 1; k >= 0; k--) stack.push(operands[k]);
      } else {
        node.walk = walk;
        const replacement = this.#replace(node);
        node.slot = this.#replacements.push(replacement) - 1;
        stack.push(replacement);
      }
    }
  }

  #finish(node: Expression): void {
    const operation = node.operation as Linear<unknown>;
    for (const operand of node.operands) {
      const isSpread = operand.isScalar && !node.isScalar;
      if (operation.rereads?.(operand) ?? isSpread) this.#share(operand);
    }
    this.#finished.push(node);
  }

  #share(expression: Expression): void {
    let node = expression;
    while (!node.isConstant && !isVariable(node)) {
      if (node.isLinear) {
        node.slot = SHARED;
        return;
      }
      node = this.replacementOf(node);
    }
  }

  #replace(atom: Expression): Expression {
    const operation = atom.operation as Atom;
    this.#origin = atom;
    this.#scale = 1;
    if ('rewrite' in operation) return operation.rewrite(atom, this);
    const variable = this.#unplacedVariable(atom.shape);
    if (atom.walk === this.#objectiveWalk && operation.quadratic !== undefined) {
      this.#candidates.push({ atom, placeholder: variable });
    } else {
      operation.bound(atom, this.#giveColumns(variable), this);
    }
    return variable;
  }

  /** Something other than the objective uses `root`, so the squares in it need real variables. */
  #leaveObjective(root: Expression): void {
    const stack = [root];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (node.walk !== this.#objectiveWalk) continue;
      node.walk = this.#generalWalk;
      const operation = node.operation as Atom;
      if (node.isLinear) {
        for (const operand of node.operands) stack.push(operand);
      } else if ('bound' in operation && operation.quadratic !== undefined) {
        this.#origin = node;
        this.#scale = 1;
        operation.bound(node, this.#giveColumns(this.replacementOf(node) as Variable), this);
      } else {
        stack.push(this.replacementOf(node));
      }
    }
  }
}
