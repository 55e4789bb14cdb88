// Joins modules of lib/ that are loaded together. One file loads several times faster than forty,
// and its functions call each other directly. Each module's own file in dist/ then forwards to its
// bundle, so that there is still one copy of each class.
import path from 'node:path';
import { require } from './npm.mjs';
import { root, write } from './project.mjs';
import { compiledAtOnce, withConstants } from './rewrite.mjs';

/**
 * @typedef {{ name: string, exported: string[] }} Module named like `input/problem`
 * @typedef {import('esbuild').BuildOptions} BuildOptions
 */

const CORE = 'core.js';
const READERS = 'readers.js';

/** @type {(options: BuildOptions) => Promise<import('esbuild').BuildResult<{ write: false, metafile: true }>>} */
function build(options) {
  /** @type {typeof import('esbuild')} */
  const esbuild = require('esbuild');
  return esbuild.build({
    absWorkingDir: root,
    tsconfig: 'tsconfig.build.json',
    platform: 'node',
    target: 'es2023',
    outdir: 'dist',
    outbase: 'lib',
    logLevel: 'error',
    ...options,
    write: false,
    metafile: true,
  });
}

/** @type {(file: string) => string} of a file in lib/ or dist/ */
const nameOf = (file) => file.replaceAll('\\', '/').replace(/^\w+\/|\.\w+$/g, '');

/**
 * None of them is run, since that would load the addon, and Windows could then not replace it.
 * @type {(names: string[]) => Promise<Module[]>}
 */
export async function describeModules(names) {
  const entryPoints = names.map((name) => `lib/${name}.ts`);
  const { outputs } = (await build({ entryPoints, format: 'esm' })).metafile;
  return names.map((name) => ({ name, exported: outputs[`dist/${name}.js`].exports }));
}

/** @type {(entry: string, modules: Module[]) => string} a module that holds the others' exports */
function listModules(entry, modules) {
  const imports = modules.map(({ name }, k) => `import * as m${k} from './lib/${name}.ts';`);
  const fields = modules.map(({ name, exported }, k) => {
    return `'${name}': { ${exported.map((one) => `${one}: m${k}.${one}`).join()} }`;
  });
  return `import './lib/${entry}.ts'; ${imports.join('')} export const modules = { ${fields.join()} };`;
}

/** @type {(core: Module[]) => import('esbuild').Plugin} */
function takeFromCore(core) {
  return {
    name: 'take-from-core',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, (file) => {
        const found = core.find(({ name }) => name === nameOf(path.relative(root, file.path)));
        if (!found) return undefined;
        const own = `require('./${CORE}').modules['${found.name}']`;
        return { contents: `export const { ${found.exported.join()} } = ${own};` };
      });
    },
  };
}

/** @type {(file: string, module: Module) => void} in the form where Node finds named exports */
function forwardTo(file, { name, exported }) {
  const up = '../'.repeat(name.split('/').length - 1) || './';
  const lines = [
    `'use strict';`,
    `Object.defineProperty(exports, '__esModule', { value: true });`,
    `const own = require('${up}${file}').modules['${name}'];`,
    ...exported.map((one) => `exports.${one} = own.${one};`),
  ];
  write(`dist/${name}.js`, `${lines.join('\n')}\n`);
}

/**
 * The code of `entry` and of all that it imports, but for the modules of `core`.
 * @type {(entry: string, core: Module[]) => Promise<{ code: string, modules: Module[] }>}
 */
async function bundle(entry, core) {
  /** @type {BuildOptions} */
  const options = {
    bundle: true,
    format: 'cjs',
    // The formats, the search for a conflict and the repair are loaded on demand.
    external: [
      `./${CORE}`,
      ...(core.length === 0 ? ['./formats/*', './conflict/*', './repair/*'] : []),
    ],
    plugins: [takeFromCore(core)],
  };
  const { inputs } = (await build({ ...options, entryPoints: [`lib/${entry}.ts`] })).metafile;
  const names = Object.keys(inputs).map(nameOf);
  const modules = await describeModules(
    names.filter((own) => core.every(({ name }) => name !== own)),
  );
  const stdin = { contents: listModules(entry, modules), resolveDir: root };
  const { outputFiles } = await build({ ...options, stdin });
  return { code: withConstants(outputFiles[0].text), modules };
}

/** One bundle for what importing the package loads, and one for what `readProblem` adds to that. */
export async function writeBundles() {
  const core = await bundle('index', []);
  const readers = await bundle('formats/readProblem', core.modules);
  write(`dist/${CORE}`, compiledAtOnce(core.code));
  write(`dist/${READERS}`, readers.code);
  for (const module of core.modules) forwardTo(CORE, module);
  for (const module of readers.modules) forwardTo(READERS, module);
}
