// The compilers: the machine's own GCC or Clang, or zig, which builds for every target.
import path from 'node:path';
import { SetupError, capture, findProgram, messageOf } from './project.mjs';
import { hostTarget } from './targets.mjs';
import { getTool, installAdvice } from './tools.mjs';

/**
 * @typedef {object} Toolchain
 * @property {import('./targets.mjs').Target} target
 * @property {string[]} command compiles C or C++, and links
 * @property {string} version what it says of itself
 * @property {boolean} isClang
 * @property {Record<'c' | 'c++' | 'link', string[]>} flags that follow all others
 * @property {string} [zig] the program, where it is the compiler
 */

const COMPILER_PACKAGES = { any: 'g++', dnf: 'gcc-c++', zypper: 'gcc-c++', pacman: 'gcc' };

/** @type {(...names: string[]) => string[]} the words of those environment variables */
const wordsOf = (...names) => names.flatMap((name) => process.env[name]?.match(/\S+/g) ?? []);

/** @type {(zig: string, target: import('./targets.mjs').Target) => Toolchain} */
export function zigToolchain(zig, target) {
  // Stripping also spares all debug information.
  const command = [zig, 'c++', '-target', target.triple, '-s'];
  const version = capture(zig, ['version']);
  return { target, command, version, isClang: true, flags: { c: [], 'c++': [], link: [] }, zig };
}

/** @type {(command: string[]) => Toolchain} throws if it does not run, as macOS's stub does not */
function systemToolchain(command) {
  const version = capture(command[0], [...command.slice(1), '--version']);
  const [c, cxx] = ['CFLAGS', 'CXXFLAGS'].map((name) => wordsOf('CPPFLAGS', name));
  const flags = { c, 'c++': cxx, link: ['-pthread', ...wordsOf('LDFLAGS')] };
  // Under Rosetta, Node is for another processor than the compiler is.
  if (/^Apple/.test(version)) command.push('-arch', process.arch.replace('x64', 'x86_64'));
  return { target: hostTarget(), command, version, isClang: /clang/i.test(version), flags };
}

/** @type {() => Toolchain} */
export function hostToolchain() {
  // Visual C++ lacks the kernels' vector types, and MinGW's GCC misaligns them on the stack.
  if (process.platform === 'win32') return zigToolchain(getTool('zig'), hostTarget());
  const { CXX } = process.env;
  if (CXX) return systemToolchain(findProgram(CXX) ? [CXX] : wordsOf('CXX'));
  const compiler = ['c++', 'g++', 'clang++'].find(findProgram);
  let complaint = '';
  try {
    if (compiler) return systemToolchain([compiler]);
  } catch (error) {
    complaint = `\n${messageOf(error)}`;
  }
  try {
    return zigToolchain(getTool('zig'), hostTarget());
  } catch (error) {
    const isMac = process.platform === 'darwin';
    const advice = isMac ? ' Run: xcode-select --install' : installAdvice(COMPILER_PACKAGES);
    const fallback = `In its place, ${messageOf(error)}`;
    throw new SetupError(`this needs GCC or Clang.${advice}${complaint}\n${fallback}`);
  }
}

/**
 * The commands that link the addon, which exports only its entry points and finds Node-API in Node.
 * @type {(toolchain: Toolchain, inputs: string[], output: string) => string[][]}
 */
export function addonLinkCommands({ target, command, flags, zig }, inputs, output) {
  const shared = [...command, '-O3', '-shared', ...inputs, '-o', output];
  if (zig && target.name.startsWith('win32')) {
    const library = `${path.dirname(output)}/node.lib`;
    const machine = target.name.endsWith('arm64') ? 'arm64' : 'i386:x86-64';
    const names = ['-d', 'vendor/node-api/node_api.def', '-D', 'node.exe'];
    const dlltool = [zig, 'dlltool', '-m', machine, ...names, '-l', library];
    return [dlltool, [...shared, library]];
  }
  if (zig && target.name.startsWith('darwin')) {
    // zig signs for x64 only if it is given entitlements, which `zig c++` does not take.
    const buildLib = [
      ...[zig, 'build-lib', '-dynamic', '-target', target.triple, '-OReleaseFast', '-fstrip'],
      ...['-fPIC', 'recipe/align-thread-locals.c', ...inputs, '-lc++', '-fallow-shlib-undefined'],
      ...['-dead_strip', `-femit-bin=${output}`],
      ...(target.name === 'darwin-x64' ? ['--entitlements', 'recipe/no-entitlements.plist'] : []),
    ];
    return [buildLib];
  }
  // Never unloaded, because the pool's threads are detached.
  const linker = target.name.startsWith('darwin')
    ? '-Wl,-undefined,dynamic_lookup,-dead_strip'
    : '-Wl,--gc-sections,-z,nodelete,--version-script=recipe/addon.map';
  return [[...shared, linker, ...flags.link]];
}
