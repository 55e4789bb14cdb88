/// <reference lib="esnext.disposable" preserve="true" />
import { type Matrix, type OptionChanges, type Problem, type Result, Solver } from '../index.js';
import { mixedModels, shaped, toExpression } from './apply.js';
import { type Compiled, Compiler, type ModelProblem, type Statement } from './compile/Compiler.js';
import { namesOf } from './compile/names.js';
import { constant } from './constant.js';
import { Constraint } from './Constraint.js';
import { describe } from './describe.js';
import { modelError, show } from './errors.js';
import type { Expression, Operand, ShapeOf } from './Expression.js';
import { Parameter, type ParameterSettings } from './Parameter.js';
import type { MatrixShape, ScalarShape, VectorShape } from './shape.js';
import { ModelSolution, type Solution } from './Solution.js';
import { CONCAVE, CONVEX, curvatureInWords } from './traits.js';
import { type Bounds, newVariable, readDeclaration, type Variable } from './Variable.js';

/** The options of `coneprog`, and `start`. */
export type SolveOptions = OptionChanges & {
  /** An earlier solution of this model, to start from. */
  start?: Solution | null | undefined;
};

/**
 * An optimisation problem written as mathematics. It finds the cones by itself.
 *
 * @example
 * const model = new Model();
 * const x = model.variable('x', 2, { lb: 0 });
 * model.constrain('disc', norm(x).le(1));
 * model.maximize(dot([3, 4], x));
 * model.solve().value(x); // [0.6, 0.8]
 */
export class Model {
  /** `dispose`, for a `using` declaration. */
  declare [Symbol.dispose]: () => void;

  static {
    if (typeof Symbol.dispose === 'symbol') {
      this.prototype[Symbol.dispose] = function (this: Model): void {
        this.dispose();
      };
    }
  }

  readonly #names = new Map<string, 'variable' | 'parameter' | 'constraint'>();
  readonly #variables: Variable[] = [];
  readonly #parameters: Parameter[] = [];
  readonly #constraints: Constraint[] = [];
  #columns = 0;
  #sense: Statement['sense'] = 'min';
  #objective: Expression = constant(0);

  /** Null whenever anything but a parameter's value has changed. */
  #compiler: Compiler | null = null;
  /** The solver, and the problem that it was made from. */
  #kept: { solver: Solver; compiled: Compiled } | null = null;
  /** What `toProblem` has returned, and the last of them. */
  readonly #exported = new WeakMap<object, Compiled>();
  #lastExported: Compiled | null = null;

  /** A scalar unknown. */
  variable(name: string, bounds?: Bounds): Expression<ScalarShape>;
  variable(name: string, shape: ScalarShape | undefined, bounds?: Bounds): Expression<ScalarShape>;
  /** A vector of n unknowns. A bound is one number, or one for each entry. */
  variable(name: string, n: number | VectorShape, bounds?: Bounds): Expression<VectorShape>;
  /** A matrix of unknowns, of the shape `[rows, cols]`. A bound is one number, or one for each entry. */
  variable(name: string, shape: MatrixShape, bounds?: Bounds): Expression<MatrixShape>;
  variable(name: string, second?: unknown, third?: unknown): Expression {
    this.#checkName(name, 'variable');
    const { shape, lb, ub } = readDeclaration(name, second, third);
    const variable = newVariable({ name, shape, firstColumn: this.#columns, lb, ub }, this);
    this.#names.set(name, 'variable');
    this.#variables.push(variable);
    this.#columns += variable.size;
    this.#compiler = null;
    return variable;
  }

  /** Data that changes between solves, through its `value`. It keeps the shape of the first one. */
  parameter<T extends Matrix>(
    name: string,
    value: T,
    settings?: ParameterSettings,
  ): Parameter<ShapeOf<T>> {
    this.#checkName(name, 'parameter');
    const parameter = new Parameter<ShapeOf<T>>(name, value, settings ?? {}, this);
    this.#names.set(name, 'parameter');
    this.#parameters.push(parameter);
    return parameter;
  }

  /** Adds a constraint made by `le`, `ge` or `eq`, and returns it, for `solution.dual`. */
  constrain<C extends Constraint>(constraint: C): C;
  /** The name is what conflicts and files call it. */
  constrain<C extends Constraint>(name: string, constraint: C): C;
  constrain(first: unknown, second?: unknown): Constraint {
    const isNamed = second !== undefined && first !== undefined;
    if (isNamed) this.#checkName(first, 'constraint');
    const given = second ?? first;
    if (!(given instanceof Constraint)) {
      const advice = Array.isArray(given)
        ? 'Add several with one call each'
        : 'Make one with le, ge or eq, as in x.le(1)';
      throw modelError(`constrain needs a constraint, not ${show(given)}. ${advice}`);
    }
    const constraint = given as Constraint;
    this.#checkOwn(constraint.left);
    this.#checkOwn(constraint.right);
    if (constraint.index >= 0) throw modelError(`${constraint.toString()} has already been added`);
    if (isNamed) {
      constraint.name = first as string;
      this.#names.set(constraint.name, 'constraint');
    }
    constraint.index = this.#constraints.push(constraint) - 1;
    this.#compiler = null;
    return constraint;
  }

  /** Sets a convex scalar as the objective, replacing any earlier one. */
  minimize(objective: Operand): void {
    this.#setObjective('min', objective);
  }

  /** Sets a concave scalar as the objective, replacing any earlier one. */
  maximize(objective: Operand): void {
    this.#setObjective('max', objective);
  }

  /** Solves, blocking. After a change of parameters alone, it reuses the last solve's analysis. */
  solve(options?: SolveOptions | null): Solution {
    const { solver, changes, compiled } = this.#prepare(options);
    return new ModelSolution(this, compiled, solver.solve(changes)) as Solution;
  }

  /** `solve` off the main thread. It takes the model as it is at the call, which may then change. */
  async solveAsync(options?: SolveOptions | null): Promise<Solution> {
    const { solver, changes, compiled } = this.#prepare(options);
    return new ModelSolution(this, compiled, await solver.solveAsync(changes)) as Solution;
  }

  /** The plain problem, with `names`, for `coneprog`, a file or the queue. */
  toProblem(): ModelProblem {
    const compiled = this.#compile();
    const { f, socConstraints, bineq, beq, lb, ub } = compiled.problem;
    // The model goes on using its own arrays.
    const problem = {
      ...compiled.problem,
      f: f.slice(),
      socConstraints: socConstraints.slice(),
      bineq: bineq.slice(),
      beq: beq.slice(),
      lb: lb.slice(),
      ub: ub.slice(),
      names: namesOf(compiled),
    };
    this.#exported.set(problem, compiled);
    this.#lastExported = compiled;
    return problem;
  }

  /** Reads back the result of a problem from `toProblem`: the last one, unless another is given. */
  solutionOf(result: Result, problem?: ModelProblem): Solution {
    const compiled = problem
      ? this.#exported.get(problem)
      : (this.#lastExported ?? this.#compile());
    if (compiled === undefined)
      throw modelError('solutionOf needs a problem just as toProblem of this model returned it');
    checkResult(result, compiled.problem);
    return new ModelSolution(this, compiled, result) as Solution;
  }

  /** Frees the kept analysis. A later solve makes a new one. */
  dispose(): void {
    this.#kept?.solver.dispose();
    this.#kept = this.#compiler = null;
  }

  #checkName(name: unknown, kind: string): void {
    if (typeof name !== 'string' || name === '') {
      throw modelError(
        `A ${kind}'s name comes first, and is a string with something in it, not ${show(name)}`,
      );
    }
    const earlier = this.#names.get(name);
    if (earlier === undefined) return;
    throw modelError(
      `The name ${show(name)} is already that of a ${earlier}. In a loop, put the index into the name`,
    );
  }

  #checkOwn(e: Expression): void {
    if (e.model !== null && e.model !== this) throw mixedModels(null, e);
  }

  #setObjective(sense: Statement['sense'], operand: Operand): void {
    const [verb, other, needed] =
      sense === 'min' ? ['minimize', 'maximized', CONVEX] : ['maximize', 'minimized', CONCAVE];
    const objective = toExpression(operand, verb);
    this.#checkOwn(objective);
    if (objective.size !== 1)
      throw modelError(`${verb} needs a scalar, but ${shaped(objective)}. Perhaps it needs a sum`);
    if ((objective.traits & needed) === 0) {
      throw modelError(
        `${verb} needs a ${curvatureInWords(needed)} expression, but ${describe(objective)} is ` +
          `${curvatureInWords(objective.traits)}. It can only be ${other}: check its sign`,
      );
    }
    this.#sense = sense;
    this.#objective = objective;
    this.#compiler = null;
  }

  #compile(): Compiled {
    if (this.#columns === 0)
      throw modelError('The model has no variables. Declare one with model.variable');
    const compiler = this.#compiler;
    const old = compiler?.compiled.parameters;
    if (compiler !== null && this.#parameters.every((p) => old?.get(p) === p.data))
      return compiler.compiled;

    const parameters = new Map(this.#parameters.map((p) => [p, p.data]));
    // A refill that throws leaves its rows half written.
    this.#compiler = null;
    this.#compiler = compiler?.refill(parameters)
      ? compiler
      : new Compiler(this.#statement(), parameters);
    return this.#compiler.compiled;
  }

  #statement(): Statement {
    return {
      sense: this.#sense,
      objective: this.#objective,
      variables: this.#variables.slice(),
      constraints: this.#constraints.slice(),
      userColumns: this.#columns,
    };
  }

  #prepare(given: SolveOptions | null | undefined): {
    solver: Solver;
    changes: Partial<Problem>;
    compiled: Compiled;
  } {
    const compiled = this.#compile();
    if (this.#kept?.compiled.form !== compiled.form) {
      const solver = new Solver(compiled.problem);
      this.#kept?.solver.dispose();
      this.#kept = { solver, compiled };
    }
    const { solver, compiled: original } = this.#kept;
    const changed = Object.entries(compiled.problem).filter(
      ([field, value]) => value !== original.problem[field as keyof ModelProblem],
    );
    const changes: Partial<Problem> = { ...Object.fromEntries(changed), options: given };
    if (typeof given === 'object' && given !== null && 'start' in given) {
      const { start, ...options } = given;
      if (start != null && !(start instanceof ModelSolution)) {
        throw modelError(`start must be an earlier solution of this model, not ${show(start)}`);
      }
      Object.assign(changes, { options, start: start?.startFor(this, compiled) });
    }
    return { solver, changes, compiled };
  }
}

function checkResult(result: Result, { f, bineq, beq, socConstraints }: ModelProblem): void {
  if (typeof result?.exitflag !== 'number')
    throw modelError(`solutionOf needs the result of a solve, not ${show(result)}`);
  const point = result.exitflag === -3 ? result.certificate : result.x;
  const multipliers = result.exitflag === -2 ? result.certificate : result.lambda;
  const lengths = [
    [point, f],
    [multipliers?.lower, f],
    [multipliers?.ineqlin, bineq],
    [multipliers?.eqlin, beq],
    [multipliers?.soc, socConstraints],
  ] as const;
  if (lengths.every(([found, expected]) => !found || found.length === expected.length)) return;
  throw modelError("The result's sizes are not those of this model's last toProblem()");
}
