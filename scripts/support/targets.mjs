// The platforms that get a prebuilt binary.
import { SetupError } from './project.mjs';

/**
 * @typedef {object} Target
 * @property {string} name its folder in prebuilds/, as lib/loader.ts spells it
 * @property {string} triple zig's name for it, with the oldest system that it must run on
 */

/** @type {Target[]} */
const TARGETS = [
  { name: 'linux-x64', triple: 'x86_64-linux-gnu.2.28' },
  { name: 'linux-arm64', triple: 'aarch64-linux-gnu.2.28' },
  { name: 'linux-x64-musl', triple: 'x86_64-linux-musl' },
  { name: 'linux-arm64-musl', triple: 'aarch64-linux-musl' },
  { name: 'win32-x64', triple: 'x86_64-windows-gnu' },
  { name: 'darwin-arm64', triple: 'aarch64-macos.11.0' },
  { name: 'darwin-x64', triple: 'x86_64-macos.11.0' },
];

/** @type {(names: string[]) => Target[]} the targets of those names, or all if there are none */
export function targetsNamed(names) {
  const known = TARGETS.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new SetupError(`${unknown} is not one of the targets: ${known.join(', ')}`);
  return TARGETS.filter(({ name }) => names.length === 0 || names.includes(name));
}

/** @type {() => Target} this machine, which need not be in the table */
export function hostTarget() {
  const hasGlibc = () => Object(process.report.getReport()).header.glibcVersionRuntime;
  const isMusl = process.platform === 'linux' && !hasGlibc();
  const name = `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
  return TARGETS.find((target) => target.name === name) ?? { name, triple: 'native' };
}
