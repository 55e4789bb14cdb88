// Builds the addon and the test programs from recipe/, as CMakeLists.txt does the C++ library.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { digestOfFile, whenChanged } from './cache.mjs';
import { compile, make } from './compile.mjs';
import { filesUnder, recipeList, root, write } from './project.mjs';
import { SUITESPARSE, getSuiteSparse } from './suitesparse.mjs';
import { addonLinkCommands, hostToolchain } from './toolchain.mjs';

/**
 * @typedef {import('./toolchain.mjs').Toolchain} Toolchain
 * @typedef {{ 'system-cholmod'?: boolean, folder?: string }} Settings
 * @typedef {{ flags: string[], linked: string[] }} Library how to compile for it, and link to it
 * @typedef {Library & { toolchain: Toolchain, folder: string }} Solver and where its programs go
 */

/** Where the loader prefers an addon to a prebuilt one. */
const LOCAL_BUILD = 'build/Release';

/** @type {(folder: string) => string[]} */
export const sourcesIn = (folder) =>
  filesUnder(folder)
    .filter((file) => file.endsWith('.cpp'))
    .map((file) => path.relative(root, file).replaceAll('\\', '/'));

/** @type {() => Library} */
function systemCholmod() {
  const [flags, linked] = ['--cflags', '--libs'].map((option) => {
    return spawnSync('pkg-config', [option, 'CHOLMOD']).stdout?.toString().match(/\S+/g);
  });
  // Before version 7, SuiteSparse has no file for pkg-config.
  const includes = flags ?? ['-isystem/usr/include/suitesparse'];
  return { flags: [...includes, '-DCONEPROG_SYSTEM_CHOLMOD'], linked: linked ?? ['-lcholmod'] };
}

/** @type {(toolchain: Toolchain) => Promise<Library>} */
async function ownCholmod(toolchain) {
  await getSuiteSparse();
  const flags = recipeList('suitesparse-includes').map((name) => `-isystem${SUITESPARSE}/${name}`);
  const sources = recipeList('suitesparse-sources').map((name) => `${SUITESPARSE}/${name}`);
  const own = ['-Inative', ...flags, ...recipeList('suitesparse-flags')];
  return { flags, linked: await compile(toolchain, 'c', sources, own) };
}

/** @type {(settings: Settings, toolchain?: Toolchain) => Promise<Solver>} all of native/ */
export async function compileSolver(settings, toolchain = hostToolchain()) {
  const { target, isClang } = toolchain;
  const cholmod = settings['system-cholmod'] ? systemCholmod() : await ownCholmod(toolchain);
  const lists = ['addon-flags', 'compile-flags'];
  if (isClang && target.name.includes('x64')) lists.push('clang-x64-flags');
  const flags = [...lists.flatMap(recipeList), ...cholmod.flags];
  // One file at a time: in a unity build, GCC's solver is slower.
  const objects = await compile(toolchain, 'c++', sourcesIn('native'), flags);
  const system = target.name.startsWith('linux') ? ['-ldl'] : [];
  const linked = [...objects, ...cholmod.linked, ...system];
  return { flags, linked, toolchain, folder: settings.folder ?? LOCAL_BUILD };
}

/** @type {(commands: string[][], output: string) => Promise<void>} */
function link(commands, output) {
  const words = commands.flat();
  const read = [...words.filter((word) => word.endsWith('.o')), ...filesUnder('recipe')];
  return whenChanged(output, [...words, ...read.map(digestOfFile)], async () => {
    for (const command of commands) await make(command, output);
  });
}

/** @type {typeof compileSolver} and links it as an addon */
export async function buildAddon(settings, toolchain) {
  const solver = await compileSolver(settings, toolchain);
  const output = `${solver.folder}/coneprog.node`;
  await link(addonLinkCommands(solver.toolchain, solver.linked, output), output);
  // For editors and clang-tidy.
  const commands = sourcesIn('native').map((file) => {
    return { directory: root, file, arguments: ['c++', ...solver.flags, '-c', file] };
  });
  write(`${solver.folder}/compile_commands.json`, JSON.stringify(commands));
  return solver;
}

/** @type {(sources: string[], solver: Solver) => Promise<void>} one of the same name for each */
export async function buildPrograms(sources, { flags, linked, toolchain, folder }) {
  const rest = [...linked.filter((file) => !file.includes('/addon/')), ...toolchain.flags.link];
  // They take longer to compile than to run.
  for (const object of await compile(toolchain, 'c++', sources, [...flags, '-O1'])) {
    const name = path.basename(object, '.o') + (process.platform === 'win32' ? '.exe' : '');
    const output = `${folder}/${name}`;
    await link([[...toolchain.command, '-O3', object, ...rest, '-o', output]], output);
  }
}
