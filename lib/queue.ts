import './support/bundling.js';

export { SolveQueue } from './queue/SolveQueue.js';
export { startWorker } from './queue/startWorker.js';
export type { QueueSettings, RedisConnection, SolveWorker, WorkerSettings } from './queue/types.js';
