// Each entry point imports this first: in a bundle that is an ES module, the first `require` of one
// of Node's modules fails in words that name neither the package nor the cure.

export const MARK_EXTERNAL =
  'coneprog cannot be bundled, since it finds its native binary by its path. Mark it external ' +
  '(for esbuild, --external:coneprog), and ship all of node_modules/coneprog with the bundle.';

if (typeof __dirname === 'undefined') {
  throw Object.assign(new Error(MARK_EXTERNAL), { code: 'ERR_CONEPROG_LOAD' });
}
