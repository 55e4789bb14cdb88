// Builds the addon and the test programs from recipe/, as CMakeLists.txt does the C++ library.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { digestOfFile, whenChanged } from './cache.mjs';
import { compile, make } from './compile.mjs';
import { filesUnder, recipeList, root, write } from './project.mjs';
import { SUITESPARSE, getSuiteSparse } from './suitesparse.mjs';
import { addonLinkCommand, hostToolchain } from './toolchain.mjs';

/**
 * @typedef {import('./toolchain.mjs').Toolchain} Toolchain
 * @typedef {{ 'system-cholmod'?: boolean, folder?: string }} Settings
 * @typedef {{ flags: string[], linked: string[] }} Library how to compile for it, and link to it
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
  return { flags: flags ?? ['-isystem/usr/include/suitesparse'], linked: linked ?? ['-lcholmod'] };
}

/** @type {(toolchain: Toolchain) => Promise<Library>} */
async function ownCholmod(toolchain) {
  await getSuiteSparse();
  const flags = recipeList('suitesparse-includes').map((name) => `-isystem${SUITESPARSE}/${name}`);
  const sources = recipeList('suitesparse-sources').map((name) => `${SUITESPARSE}/${name}`);
  const own = ['-Inative', ...flags, ...recipeList('suitesparse-flags')];
  return { flags, linked: await compile(toolchain, 'c', sources, own) };
}

/** @type {(toolchain: Toolchain, settings: Settings) => Promise<Library>} all of native/ */
async function solver(toolchain, settings) {
  const { target, isClang } = toolchain;
  const cholmod = settings['system-cholmod'] ? systemCholmod() : await ownCholmod(toolchain);
  const lists = ['addon-flags', 'compile-flags'];
  if (isClang && target.name.includes('x64')) lists.push('clang-x64-flags');
  const flags = [...lists.flatMap(recipeList), ...cholmod.flags];
  const objects = await compile(toolchain, 'c++', sourcesIn('native'), flags);
  const system = target.name.startsWith('linux') ? ['-ldl'] : [];
  return { flags, linked: [...objects, ...cholmod.linked, ...system] };
}

/** @type {(command: string[], output: string) => Promise<void>} */
function link(command, output) {
  const read = [...command.filter((word) => word.endsWith('.o')), ...filesUnder('recipe')];
  return whenChanged(output, [...command, ...read.map(digestOfFile)], () => make(command, output));
}

/** @type {(settings: Settings, toolchain?: Toolchain) => Promise<void>} */
export async function buildAddon(settings, toolchain = hostToolchain()) {
  const { folder = LOCAL_BUILD } = settings;
  const { flags, linked } = await solver(toolchain, settings);
  const output = `${folder}/coneprog.node`;
  await link(addonLinkCommand(toolchain, linked, output), output);
  // For editors and clang-tidy.
  const commands = sourcesIn('native').map((file) => {
    return { directory: root, file, arguments: ['c++', ...flags, '-c', file] };
  });
  write(`${folder}/compile_commands.json`, JSON.stringify(commands));
}

/** @type {(sources: string[], settings: Settings) => Promise<void>} one of the same name for each */
export async function buildPrograms(sources, settings) {
  const toolchain = hostToolchain();
  const { flags, linked } = await solver(toolchain, settings);
  const rest = [...linked.filter((file) => !file.includes('/addon/')), ...toolchain.flags.link];
  // They take longer to compile than to run.
  for (const object of await compile(toolchain, 'c++', sources, [...flags, '-O1'])) {
    const name = path.basename(object, '.o') + (process.platform === 'win32' ? '.exe' : '');
    const output = `${settings.folder ?? LOCAL_BUILD}/${name}`;
    await link([...toolchain.command, '-O3', object, ...rest, '-o', output], output);
  }
}
