import type { Multipliers, Output, OutputWithoutPoint, Result } from '../index.js';
import { mixedModels, toExpression } from './apply.js';
import type { Compiled } from './compile/Compiler.js';
import { Duals } from './compile/duals.js';
import { Constraint } from './Constraint.js';
import { Data } from './Data.js';
import { describe } from './describe.js';
import { type Conflict, conflictsOf, type Runaway, runawaysOf } from './diagnosis.js';
import { modelError, show } from './errors.js';
import { Evaluator } from './Evaluator.js';
import type { Expression, Operand, ShapeOf } from './Expression.js';
import type { Model } from './Model.js';
import { present, type Value } from './Value.js';
import { firstColumnOf, isVariable } from './Variable.js';

interface Answers {
  /**
   * Any expression at the solution, computed from the model's variables and the values that its
   * parameters had in that solve. It throws where the solve gave no point.
   */
  readonly value: <T extends Operand>(expression: T) => Value<ShapeOf<T>>;
  /**
   * How fast the objective improves as the constraint is loosened, or as an equality's right side
   * is raised. It throws where the solve gave no point.
   */
  readonly dual: <C extends Constraint>(constraint: C) => Value<C['shape']>;
  /** For flag -2, the constraints and bounds that clash, heaviest first. Otherwise empty. */
  readonly conflicts: Conflict[];
  /** For flag -3, the variables that run away, fastest first. Otherwise empty. */
  readonly runaways: Runaway[];
}

/** The solution (flag 1), or the best point of a solve that stopped early. */
export interface SolutionWithPoint extends Answers {
  /** 1: converged. 0: out of iterations or time. -1: stopped by `OutputFcn`. -7: step too small. */
  readonly exitflag: 1 | 0 | -1 | -7;
  readonly fval: number;
  readonly output: Output;
}

export interface SolutionWithoutPoint extends Answers {
  /** -2: no feasible point. -3: unbounded. -10: numerically unstable. */
  readonly exitflag: -2 | -3 | -10;
  readonly fval: null;
  readonly output: OutputWithoutPoint;
}

/** The outcome of solving a model. Testing `exitflag` narrows `fval` and `output`. */
export type Solution = SolutionWithPoint | SolutionWithoutPoint;

/** As many conflicts or runaways as a message lists. */
const CULPRITS_SHOWN = 3;

/** What every `Solution` is. Later changes to the model do not affect it. */
export class ModelSolution implements Answers {
  readonly exitflag: Result['exitflag'];
  readonly fval: Result['fval'];
  readonly output: Result['output'];
  readonly conflicts: Conflict[];
  readonly runaways: Runaway[];
  readonly #model: Model;
  readonly #compiled: Compiled;
  readonly #x: Float64Array | null;
  readonly #duals: Duals | null;
  readonly #evaluator = new Evaluator((leaf) => this.#dataOf(leaf));

  constructor(model: Model, compiled: Compiled, result: Result) {
    this.exitflag = result.exitflag;
    this.fval = result.fval;
    this.output = result.output;
    this.#model = model;
    this.#compiled = compiled;
    this.#x = result.x && new Float64Array(result.x);
    this.#duals = result.lambda && new Duals(compiled, result.lambda, this.#evaluator);
    this.conflicts =
      result.exitflag === -2 ? conflictsOf(compiled, result.certificate, this.#evaluator) : [];
    this.runaways = result.exitflag === -3 ? runawaysOf(compiled, result.certificate) : [];
    // Bound, so that they can be destructured or passed to `map`.
    Object.defineProperties(this, {
      value: { value: this.value.bind(this) },
      dual: { value: this.dual.bind(this) },
    });
  }

  value<T extends Operand>(expression: T): Value<ShapeOf<T>> {
    const e = toExpression(expression, 'value');
    if (this.#x === null) throw this.#noPoint(`value of ${describe(e)}`);
    if (e.model !== null && e.model !== this.#model) throw mixedModels(null, e);
    return present(this.#evaluator.dataOf(e).values, e.shape) as Value<ShapeOf<T>>;
  }

  dual<C extends Constraint>(constraint: C): Value<C['shape']> {
    if (!(constraint instanceof Constraint)) {
      throw modelError(`dual needs what model.constrain returned, not ${show(constraint)}`);
    }
    if (this.#duals === null) throw this.#noPoint(`dual of ${constraint.toString()}`);
    if (this.#compiled.statement.constraints[constraint.index] !== constraint) {
      throw modelError(`${constraint.toString()} was not a constraint of the model in this solve`);
    }
    return present<C['shape']>(this.#duals.of(constraint), constraint.shape);
  }

  /** This solution as the `start` of a later problem of `model`, or null if it has no point. */
  startFor(
    model: Model,
    { form, problem }: Compiled,
  ): { x: Float64Array; lambda?: Multipliers } | null {
    if (model !== this.#model) throw modelError('The start is a solution of another model');
    if (this.#x === null || this.#duals === null) return null;
    const { lambda } = this.#duals;
    if (form === this.#compiled.form && lambda.ineqlin.length === problem.bineq.length)
      return { x: this.#x, lambda };
    const x = new Float64Array(problem.f.length);
    x.set(this.#x.subarray(0, this.#compiled.statement.userColumns));
    return { x };
  }

  #dataOf(leaf: Expression): Data {
    const { statement, parameters } = this.#compiled;
    if (isVariable(leaf)) {
      const [first, end] = [firstColumnOf(leaf), firstColumnOf(leaf) + leaf.size];
      if (end <= statement.userColumns)
        return new Data(leaf.shape, this.#x?.subarray(first, end) ?? []);
    }
    const data = parameters.get(leaf);
    if (data === undefined) throw modelError(`${describe(leaf)} was declared after this solve`);
    return data;
  }

  #noPoint(what: string): Error {
    const culprits = [...this.conflicts, ...this.runaways];
    const names = [...new Set(culprits.map(({ name }) => name))].slice(0, CULPRITS_SHOWN);
    const list = this.exitflag === -2 ? 'conflicts' : 'runaways';
    const advice =
      names.length > 0 ? ` See solution.${list}, which starts with ${names.join(', ')}` : '';
    return modelError(
      `There is no ${what}, because the exit flag is ${this.exitflag}: ${this.output.message}${advice}`,
    );
  }
}
