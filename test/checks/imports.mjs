// Checks that each folder of lib/ imports only the layers that it may know of, and that no files of
// lib/model import each other in a circle, not even for types.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { SetupError, filesUnder, inRoot, main } from '../../scripts/support/project.mjs';

/** The package's entry points. What imports only these could be a user's own program. */
const PUBLIC = ['index.ts', 'matrix.ts', 'model.ts', 'queue.ts'];
/** The public classes and types that a problem is made of. */
const VALUES = [
  'ConeprogError.ts',
  'SecondOrderConeConstraint.ts',
  'SparseMatrix.ts',
  'secondordercone.ts',
  'sparse.ts',
  'types.ts',
];

/** From the bottom up. Each may import those before it. */
const MODEL_LAYERS = [
  'shapes/',
  'graph/',
  'expressions/',
  'atoms/',
  'lowering/',
  'solutions/',
  '',
].map((folder) => `model/${folder}`);
const BELOW_MODEL = [
  'index.ts',
  'explain/',
  'conflict/search.ts',
  'repair/elastic.ts',
  'solve/semidefiniteFactor.ts',
  'solve/wrongCurvature.ts',
  'input/',
];

/** What each may import beside itself and support/. The first entry that matches a file applies. */
const LAYERS = new Map([
  ['cli/', [...PUBLIC, 'page/server.ts', 'explain/']],
  ['page/browser/', ['page/protocol.ts']],
  ['page/', [...PUBLIC, 'models/', 'explain/']],
  ['models/', PUBLIC],
  ['model.ts', ['model/']],
  ...MODEL_LAYERS.map(
    (layer, k) => /** @type {const} */ ([layer, [...MODEL_LAYERS.slice(0, k), ...BELOW_MODEL]]),
  ),
  ['matrix.ts', ['matrix/']],
  ['matrix/', ['solve/addon.ts', 'solve/semidefiniteFactor.ts', 'input/', ...VALUES]],
  ['explain/message.ts', ['types.ts']],
  ['explain/', ['index.ts']],
  ['conflict/', ['explain/message.ts', 'solve/', 'input/', ...VALUES]],
  ['repair/', ['solve/', 'input/', ...VALUES]],
  ['queue.ts', ['queue/']],
  ['queue/', ['solve/', 'input/', ...VALUES]],
  [
    'formats/',
    [
      'solve/addon.ts',
      'solve/wrongCurvature.ts',
      'solve/semidefiniteFactor.ts',
      'input/',
      ...VALUES,
    ],
  ],
  ['solve/', ['loader.ts', 'input/', ...VALUES]],
  ['input/', VALUES],
  ['support/', []],
]);
/** The other files of lib/ itself are the public functions and classes. */
const BELOW_PUBLIC_FUNCTIONS = ['conflict/', 'formats/', 'repair/', 'solve/', 'input/'];

const LIB = inRoot('lib');

/** @param {string} file */
const nameOf = (file) => path.relative(LIB, file).replaceAll(path.sep, '/');
/** @param {string} name */
const isTopLevel = (name) => !name.includes('/');

/**
 * @param {string} name a file of lib/
 * @param {string} target the one that it imports
 * @returns {boolean}
 */
function mayImport(name, target) {
  /** @param {readonly string[]} places */
  const isIn = (places) => ['support/', ...places].some((place) => target.startsWith(place));
  const layer = [...LAYERS].find(([place]) => name.startsWith(place));
  if (layer) return isIn([layer[0], ...layer[1]]);
  if (!isTopLevel(name) || PUBLIC.includes(target)) return false;
  return isTopLevel(target) || isIn(BELOW_PUBLIC_FUNCTIONS);
}

/**
 * @param {string} file
 * @returns {string[]} the files of lib/ that it imports
 */
function importsOf(file) {
  return ts
    .preProcessFile(fs.readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => nameOf(path.resolve(file, '..', fileName)).replace(/\.js$/, '.ts'));
}

/**
 * @param {Map<string, string[]>} imports
 * @param {string} folder
 * @returns {string[]} one line for each circle that is found among its files
 */
function circlesIn(imports, folder) {
  /** @type {Set<string>} */
  const done = new Set();
  /** @type {(name: string, chain: string[]) => string[]} */
  const visit = (name, chain) => {
    if (chain.includes(name))
      return [`A circle: ${[...chain.slice(chain.indexOf(name)), name].join(' imports ')}`];
    if (done.has(name) || !name.startsWith(folder)) return [];
    done.add(name);
    return (imports.get(name) ?? []).flatMap((target) => visit(target, [...chain, name]));
  };
  return [...imports.keys()].flatMap((name) => visit(name, []));
}

await main(() => {
  const files = filesUnder(LIB).filter((file) => file.endsWith('.ts'));
  const imports = new Map(files.map((file) => [nameOf(file), importsOf(file)]));
  const faults = [...imports]
    .flatMap(([name, targets]) =>
      targets
        .filter((target) => !mayImport(name, target))
        .map((target) => `lib/${name} may not import lib/${target}`),
    )
    .concat(circlesIn(imports, 'model/'));
  if (faults.length > 0) {
    throw new SetupError(`test/checks/imports.mjs lists the layers\n${faults.join('\n')}`);
  }
  console.log(`Imports keep to their layers in ${files.length} files`);
});
