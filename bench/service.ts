// What matters to a service that solves for many callers: see docs/production.md.
import { memory } from './service/memory.js';
import { responsiveness } from './service/responsiveness.js';
import { reuse } from './service/reuse.js';
import { throughput } from './service/throughput.js';

export async function runServiceBench(): Promise<void> {
  // Memory comes first, before large solves leave the allocator room in which a leak could hide.
  await memory();
  await throughput();
  await reuse();
  await responsiveness();
}
