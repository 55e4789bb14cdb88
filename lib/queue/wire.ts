// What is stored in Redis. Clients and workers of different releases meet here, so a change to any
// name or meaning below needs a new VERSION, and the old one must stay readable.
import { ConeprogError } from '../ConeprogError.js';
import { type FlatMatrix, type FlatProblem, NO_NAMES, NO_ROWS } from '../input/FlatProblem.js';
import { isRecord } from '../input/objects.js';
import { readOptions } from '../input/options.js';
import type { Task } from '../input/problem.js';
import { type AnyResult, readVector } from '../solve/result.js';
import type { Multipliers } from '../types.js';
import {
  type Codec,
  doubles,
  indices,
  list,
  malformed,
  oneOf,
  orNull,
  record,
  scalar,
  text,
} from './codecs.js';

const VERSION = 1;
const JOB_FORMAT = 'coneprog-job';
const REPLY_FORMAT = 'coneprog-reply';

/** A job or reply that another release could read. */
export class VersionError extends ConeprogError {}

/** What a worker answers. */
export type Reply = AnyResult | ConeprogError;

const matrix = record<FlatMatrix>({ start: indices, column: indices, value: doubles });

const shape: Codec<readonly [number, number]> = {
  write: (sizes) => sizes,
  read(json, place) {
    const sizes = list(scalar).read(json, place);
    if (sizes.length !== 2 || !sizes.every((size) => Number.isInteger(size) && size > 0)) {
      throw malformed(place, 'a pair of sizes');
    }
    return [sizes[0], sizes[1]];
  },
};

const job = record({
  problem: record<Omit<FlatProblem, 'H' | 'start' | 'names'>>({
    f: doubles,
    cones: record({ sizes: indices, matrix, constants: doubles }),
    A: matrix,
    b: doubles,
    Aeq: matrix,
    beq: doubles,
    lb: doubles,
    ub: doubles,
    offset: scalar,
    sense: oneOf(['min', 'max']),
    shape: orNull(shape),
  }),
  options: record({
    ConstraintTolerance: scalar,
    OptimalityTolerance: scalar,
    MaxIterations: scalar,
    MaxTime: scalar,
    LinearSolver: text,
    Threads: orNull(scalar),
    MaxMemory: orNull(scalar),
  }),
});

/** A result's vector, which `JSON.stringify` writes as an array. */
const vector: Codec<Float64Array> = {
  write: (items) => doubles.write(items),
  read(json, place) {
    const items = doubles.read(json, place);
    return readVector(items, 0, items.length);
  },
};

function vectorOr<Other>(other: Codec<Other>): Codec<Float64Array | Other> {
  return {
    write: (value) => (value instanceof Float64Array ? vector.write(value) : other.write(value)),
    read: (json, place) => (typeof json === 'string' ? vector : other).read(json, place),
  };
}

const row: Codec<number[]> = {
  write: (items) => doubles.write(Float64Array.from(items)),
  read: (json, place) => Array.from(doubles.read(json, place)),
};

const multipliers = record<Multipliers>({
  lower: vector,
  upper: vector,
  ineqlin: vector,
  eqlin: vector,
  soc: vector,
  socvec: vector,
});

const result = record({
  x: orNull(vectorOr(list(row))),
  fval: orNull(scalar),
  exitflag: oneOf([1, 0, -1, -2, -3, -7, -10]),
  output: record({
    iterations: scalar,
    primalfeasibility: orNull(scalar),
    dualfeasibility: orNull(scalar),
    dualitygap: orNull(scalar),
    algorithm: orNull(text),
    linearsolver: orNull(text),
    message: text,
    time: scalar,
  }),
  lambda: orNull(multipliers),
  certificate: orNull(vectorOr(multipliers)),
});

const failure = record({ code: text, message: text });

export function writeJob(task: Task): unknown {
  if (task.problem.H.value.length > 0)
    throw new ConeprogError('ERR_CONEPROG_INPUT', 'H cannot be sent to a worker');
  return { format: JOB_FORMAT, version: VERSION, ...(job.write(task) as object) };
}

/** The solver checks the problem's sizes, indices and numbers itself. */
export function readJob(json: unknown): Task {
  const { problem, options } = job.read(open(json, JOB_FORMAT, 'job'), 'job');
  if (problem.shape && problem.shape[0] * problem.shape[1] !== problem.f.length) {
    throw malformed('job.problem.shape', 'the shape of f');
  }
  return {
    problem: { ...problem, H: NO_ROWS, start: null, names: NO_NAMES },
    options: readOptions({ ...options, Display: 'off' }),
  };
}

export function writeReply(reply: Reply): unknown {
  const body =
    reply instanceof ConeprogError
      ? { error: failure.write(reply) }
      : { result: result.write(reply) };
  return { format: REPLY_FORMAT, version: VERSION, ...body };
}

export function isReply(json: unknown): boolean {
  return isRecord(json) && json.format === REPLY_FORMAT;
}

export function readReply(json: unknown): Reply {
  const reply = open(json, REPLY_FORMAT, 'reply');
  if (reply.error === undefined) return result.read(reply.result, 'reply.result') as AnyResult;
  const { code, message } = failure.read(reply.error, 'reply.error');
  return new ConeprogError(code as ConeprogError['code'], message);
}

function open(json: unknown, format: string, name: string): Record<string, unknown> {
  if (!isRecord(json) || json.format !== format) throw malformed(`the ${name}`, `a ${format}`);
  const version = scalar.read(json.version, `${name}.version`);
  if (version === VERSION) return json;
  throw new VersionError(
    'ERR_CONEPROG_FORMAT',
    `The ${name} has format version ${version}, but this release reads version ${VERSION}. ` +
      `Upgrade coneprog on the ${format === JOB_FORMAT ? 'workers' : 'client'}`,
  );
}
