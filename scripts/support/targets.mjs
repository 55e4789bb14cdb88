// The platforms that get a prebuilt binary.
import { SetupError } from './project.mjs';

/**
 * @typedef {object} Target
 * @property {string} name its folder in prebuilds/, as lib/loader.ts spells it
 * @property {string} triple zig's name for it, with the oldest system that it must run on
 * @property {'linux' | 'windows' | 'macos'} system
 */

/** @type {Target[]} */
export const TARGETS = [
  { name: 'linux-x64', triple: 'x86_64-linux-gnu.2.28', system: 'linux' },
  { name: 'linux-arm64', triple: 'aarch64-linux-gnu.2.28', system: 'linux' },
  { name: 'linux-x64-musl', triple: 'x86_64-linux-musl', system: 'linux' },
  { name: 'linux-arm64-musl', triple: 'aarch64-linux-musl', system: 'linux' },
  { name: 'win32-x64', triple: 'x86_64-windows-gnu', system: 'windows' },
  { name: 'darwin-arm64', triple: 'aarch64-macos.11.0', system: 'macos' },
  { name: 'darwin-x64', triple: 'x86_64-macos.11.0', system: 'macos' },
];

/**
 * @param {string[]} names
 * @returns {Target[]} the targets of those names, or all if there are no names
 */
export function targetsNamed(names) {
  const known = TARGETS.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new SetupError(`${unknown} is not one of the targets: ${known.join(', ')}`);
  return TARGETS.filter(({ name }) => names.length === 0 || names.includes(name));
}
