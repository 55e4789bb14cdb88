// What the system allows this process. It mirrors native/support/system_limits.cpp, since checking
// a problem and reading a file need no addon. `process.constrainedMemory` misses inherited limits.
import fs from 'node:fs';
import { totalmem } from 'node:os';

/** For each version of control groups: its line in /proc/self/cgroup, its folder and its limits. */
const GROUPS: { line: RegExp; mount: string; limits: Record<string, RegExp> }[] = [
  {
    line: /^\d+::(.*)/m,
    mount: '/sys/fs/cgroup',
    limits: { 'memory.max': /^(\d+)/, 'memory.high': /^(\d+)/ },
  },
  {
    line: /^\d+:(?:[^:\n]*,)?memory(?:,[^:\n]*)?:(.*)/m,
    mount: '/sys/fs/cgroup/memory',
    limits: {
      'memory.limit_in_bytes': /^(\d+)/,
      'memory.stat': /^hierarchical_memory_limit (\d+)/m,
    },
  },
];

/** glibc takes this much address space for a moment when a thread first allocates. */
const ARENA_BYTES = 2 ** 27;

/** `ulimit -v` and `-d`: their lines in /proc/self/limits, and what /proc/self/status counts. */
const MAPPINGS = [
  { limit: /^Max address space +(\d+)/m, use: /^VmSize:\s+(\d+) kB/m, kept: ARENA_BYTES },
  { limit: /^Max data size +(\d+)/m, use: /^VmData:\s+(\d+) kB/m, kept: 0 },
];
const KILOBYTE = 1024;

/** The limits as they stand when it is made. */
export class SystemMemory {
  /** The machine's memory, or its container's. */
  readonly resident = Math.min(totalmem(), groupLimit());
  readonly #mappings = mappingLimits();

  /** The bytes left under the nearest limit. `promised` bytes count even if they are not yet touched. */
  spare(promised = 0): number {
    const status = this.#mappings.length > 0 ? textOf('/proc/self/status') : '';
    return Math.min(
      this.resident - Math.max(residentBytes(), promised),
      ...this.#mappings.map(({ bytes, use }) => bytes - KILOBYTE * (numberIn(status, use) ?? 0)),
    );
  }
}

function groupLimit(): number {
  const membership = textOf('/proc/self/cgroup');
  let least = Infinity;
  for (const { line, mount, limits } of GROUPS) {
    // The group and each of its ancestors. A container may see only the last.
    for (const steps = line.exec(membership)?.[1].split('/') ?? []; steps.length > 0; steps.pop()) {
      for (const [file, pattern] of Object.entries(limits)) {
        const text = textOf(`${mount}${steps.join('/')}/${file}`);
        least = Math.min(least, numberIn(text, pattern) || Infinity);
      }
    }
  }
  return least;
}

function mappingLimits(): { bytes: number; use: RegExp }[] {
  const text = textOf('/proc/self/limits');
  return MAPPINGS.flatMap(({ limit, use, kept }) => {
    const bytes = numberIn(text, limit);
    return bytes === undefined ? [] : [{ bytes: bytes - kept, use }];
  });
}

function residentBytes(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    // A sandbox may have no /proc.
    return 0;
  }
}

function numberIn(text: string, pattern: RegExp): number | undefined {
  const digits = pattern.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Empty where the system has no such file, or hides it. */
function textOf(path: string): string {
  try {
    return process.platform === 'linux' && fs.existsSync(path)
      ? fs.readFileSync(path, 'latin1')
      : '';
  } catch {
    return '';
  }
}
