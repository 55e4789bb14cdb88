// Fills a conic form with numbers, and refills the parts that hold a parameter.
import type { Names, SecondOrderConeConstraint, SparseMatrix } from '../../index.js';
import type { Constraint } from '../Constraint.js';
import type { Data } from '../Data.js';
import { Evaluator } from '../Evaluator.js';
import type { Expression } from '../Expression.js';
import { checkHeap } from '../heap.js';
import type { Variable } from '../Variable.js';
import { coneOf, isCone } from './cones.js';
import { type Block, ConicForm } from './ConicForm.js';
import { Expander } from './Expander.js';
import { Inequalities } from './Inequalities.js';
import { type Costs, Objective } from './Objective.js';
import { range, Rows } from './Rows.js';

/** A model as the plain problem that `coneprog` takes. The model's variables come first, in order. */
export interface ModelProblem {
  f: Float64Array;
  /** Only where the objective has squares. */
  H?: SparseMatrix;
  offset: number;
  sense: 'min' | 'max';
  socConstraints: SecondOrderConeConstraint[];
  Aineq: SparseMatrix;
  bineq: Float64Array;
  Aeq: SparseMatrix;
  beq: Float64Array;
  lb: Float64Array;
  ub: Float64Array;
  names?: Record<keyof Names, string[]>;
}

/** What a model consists of at one time. */
export interface Statement {
  readonly sense: 'min' | 'max';
  readonly objective: Expression;
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
  readonly userColumns: number;
}

export type ParameterValues = ReadonlyMap<Expression, Data>;

/** A problem, and all that it takes to read its result back. Nothing in it changes. */
export interface Compiled {
  readonly statement: Statement;
  readonly parameters: ParameterValues;
  readonly form: ConicForm;
  readonly inequalities: Inequalities;
  readonly problem: ModelProblem;
}

const hasParameter = ({ left, limit, factor }: Block): boolean =>
  left.hasParameter || limit.hasParameter || factor?.hasParameter === true;

const evaluatorOf = (parameters: ParameterValues): Evaluator =>
  new Evaluator((parameter) => parameters.get(parameter) as Data);

export class Compiler {
  compiled: Compiled;
  readonly #statement: Statement;
  readonly #form: ConicForm;
  readonly #expander: Expander;
  readonly #objective: Objective;
  readonly #columns: number;
  readonly #rows: { equal: Rows; atMost: Rows };
  readonly #firstLift: number;
  readonly #refilled: Block[];

  constructor(statement: Statement, parameters: ParameterValues) {
    const { objective, constraints, userColumns, variables, sense } = statement;
    const form = new ConicForm(objective, constraints, userColumns);
    checkHeap(form.counts.cones, 'cones');
    this.#statement = statement;
    this.#form = form;
    this.#expander = new Expander(form, evaluatorOf(parameters));
    this.#objective = new Objective(form, this.#expander);
    this.#columns = form.columns + this.#objective.lifted;
    this.#refilled = form.blocks.filter(hasParameter);

    const equal = new Rows(form.counts.equalities + this.#objective.lifted);
    const atMost = new Rows(form.counts.inequalities);
    this.#rows = { equal, atMost };
    const socConstraints: SecondOrderConeConstraint[] = [];
    this.#write(form.blocks, socConstraints);
    this.#firstLift = equal.count;
    this.#objective.writeLifts(equal);
    const inequalities = new Inequalities(atMost, variables, this.#columns);
    const equalities = range(0, equal.count);
    const problem = {
      ...fieldsOf(this.#objective.costs()),
      sense,
      socConstraints,
      Aineq: atMost.matrix(inequalities.kept, this.#columns),
      bineq: atMost.rightSides(inequalities.kept),
      Aeq: equal.matrix(equalities, this.#columns),
      beq: equal.rightSides(equalities),
      lb: inequalities.lb,
      ub: inequalities.ub,
    };
    this.compiled = { statement, parameters, form, inequalities, problem };
  }

  /**
   * Updates `compiled`. A field that no parameter has changed stays the same object, so that a
   * `Solver` need not read it again. False if a sparse parameter has a new pattern: compile again.
   */
  refill(parameters: ParameterValues): boolean {
    const { equal, atMost } = this.#rows;
    const isRefilled = (kind: Block['kind']): boolean =>
      this.#refilled.some((block) => block.kind === kind);
    const hasSquares = this.#form.squares.some(({ atom }) => atom.hasParameter);
    const oldEqual = isRefilled('equal') || hasSquares ? entriesOf(equal) : null;
    const oldAtMost = isRefilled('atMost') ? entriesOf(atMost) : null;
    const problem = { ...this.compiled.problem };
    if (this.#refilled.some(isCone)) problem.socConstraints = problem.socConstraints.slice();

    this.#expander.update(evaluatorOf(parameters));
    this.#write(this.#refilled, problem.socConstraints);
    if (hasSquares) this.#objective.expandResiduals();
    if (!this.#expander.isIntact) return false;
    equal.seek(this.#firstLift);
    if (hasSquares) this.#objective.writeLifts(equal);

    if (this.#form.objective.hasParameter) {
      const { f, H, offset } = this.#objective.costs();
      Object.assign(problem, { f, offset });
      if (H !== null && !sameMatrix(H, problem.H as SparseMatrix)) problem.H = H;
    }
    if (oldEqual !== null) {
      const all = range(0, equal.count);
      if (!hasEntries(equal, oldEqual)) problem.Aeq = equal.matrix(all, this.#columns);
      problem.beq = equal.rightSides(all);
    }
    let { inequalities } = this.compiled;
    if (oldAtMost !== null) {
      const oldKept = inequalities.kept;
      inequalities = new Inequalities(atMost, this.#statement.variables, this.#columns);
      const { kept, lb, ub } = inequalities;
      if (!hasEntries(atMost, oldAtMost) || !sameNumbers(kept, oldKept))
        problem.Aineq = atMost.matrix(kept, this.#columns);
      Object.assign(problem, { bineq: atMost.rightSides(kept), lb, ub });
    }
    this.compiled = { ...this.compiled, parameters, inequalities, problem };
    return true;
  }

  #write(blocks: readonly Block[], cones: SecondOrderConeConstraint[]): void {
    const expander = this.#expander;
    const scratch = new Rows();
    for (const block of blocks) {
      const { kind, count, left, limit, origin, first } = block;
      if (kind === 'norm' || kind === 'squares') {
        for (let k = 0; k < count && expander.isIntact; k++)
          cones[first + k] = coneOf(block, k, expander, scratch, this.#columns);
        continue;
      }
      const rows = this.#rows[kind];
      rows.seek(first);
      for (let k = 0; k < count; k++) {
        expander.beginRow(rows);
        expander.add(left, k, 1);
        expander.add(limit, k, -1);
        expander.finishRow(origin, kind === 'atMost');
      }
    }
  }
}

function fieldsOf({ f, H, offset }: Costs): Pick<ModelProblem, 'f' | 'H' | 'offset'> {
  return H === null ? { f, offset } : { f, H, offset };
}

type Entries = Pick<Rows, 'column' | 'value'>;

function entriesOf({ column, value, start, count }: Rows): Entries {
  return { column: column.slice(0, start[count]), value: value.slice(0, start[count]) };
}

function hasEntries(rows: Rows, { column, value }: Entries): boolean {
  const { length } = column;
  return (
    sameNumbers(rows.value.subarray(0, length), value) &&
    sameNumbers(rows.column.subarray(0, length), column)
  );
}

function sameMatrix(a: SparseMatrix, b: SparseMatrix): boolean {
  const [one, other] = [a.toJSON(), b.toJSON()];
  return (['v', 'i', 'j'] as const).every((part) => sameNumbers(one[part], other[part]));
}

function sameNumbers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
