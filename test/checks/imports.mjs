// Checks that each folder of lib/ imports only the layers that it may know of.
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

/** What each may import beside itself and support/. The first entry that matches a file applies. */
const LAYERS = new Map([
  ['cli/', [...PUBLIC, 'page/server.ts', 'explain/']],
  ['page/browser/', ['page/protocol.ts']],
  ['page/', [...PUBLIC, 'models/', 'explain/']],
  ['models/', PUBLIC],
  ['model.ts', ['model/']],
  [
    'model/',
    ['index.ts', 'explain/', 'conflict/', 'input/quadratic.ts', 'solve/semidefiniteFactor.ts'],
  ],
  ['matrix.ts', ['matrix/']],
  ['matrix/', ['solve/addon.ts', 'solve/semidefiniteFactor.ts', 'input/', ...VALUES]],
  ['explain/message.ts', ['types.ts']],
  ['explain/', ['index.ts']],
  ['conflict/', ['explain/message.ts', 'solve/', 'input/', ...VALUES]],
  ['queue.ts', ['queue/']],
  ['queue/', ['solve/', 'input/', ...VALUES]],
  ['formats/', ['solve/addon.ts', 'solve/semidefiniteFactor.ts', 'input/', ...VALUES]],
  ['solve/', ['loader.ts', 'input/', ...VALUES]],
  ['input/', VALUES],
  ['support/', []],
]);
/** The other files of lib/ itself are the public functions and classes. */
const BELOW_PUBLIC_FUNCTIONS = ['conflict/', 'formats/', 'solve/', 'input/'];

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
  /** @param {string[]} places */
  const isIn = (places) => ['support/', ...places].some((place) => target.startsWith(place));
  const layer = [...LAYERS].find(([place]) => name.startsWith(place));
  if (layer) return isIn([layer[0], ...layer[1]]);
  if (!isTopLevel(name) || PUBLIC.includes(target)) return false;
  return isTopLevel(target) || isIn(BELOW_PUBLIC_FUNCTIONS);
}

/**
 * @param {string} file
 * @returns {string[]}
 */
function faultsIn(file) {
  return ts
    .preProcessFile(fs.readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => nameOf(path.resolve(file, '..', fileName)).replace(/\.js$/, '.ts'))
    .filter((target) => !mayImport(nameOf(file), target))
    .map((target) => `lib/${nameOf(file)} may not import lib/${target}`);
}

await main(() => {
  const files = filesUnder(LIB).filter((file) => file.endsWith('.ts'));
  const faults = files.flatMap(faultsIn);
  if (faults.length > 0) {
    throw new SetupError(`test/checks/imports.mjs lists the layers\n${faults.join('\n')}`);
  }
  console.log(`Imports keep to their layers in ${files.length} files`);
});
