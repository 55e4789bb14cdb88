// The build's own logic, in a copy of the scripts, with stand-ins for the compiler and for pip.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';

let clone: string;

function put(name: string, text: string) {
  fs.mkdirSync(path.dirname(path.join(clone, name)), { recursive: true });
  fs.writeFileSync(path.join(clone, name), text, { mode: 0o755 });
}

/** Runs a module in the copy, with only its `bin` on the PATH. */
function evaluate(code: string) {
  put('main.mjs', code);
  const env = { PATH: path.join(clone, 'bin'), XDG_CACHE_HOME: path.join(clone, 'cache') };
  return spawnSync(process.execPath, ['main.mjs'], { cwd: clone, env, encoding: 'utf8' });
}

beforeEach(() => {
  clone = fs.mkdtempSync(path.join(os.tmpdir(), 'coneprog-build-'));
  fs.cpSync(new URL('../scripts', import.meta.url), path.join(clone, 'scripts'), {
    recursive: true,
  });
});
afterEach(() => fs.rmSync(clone, { recursive: true }));

test('a source is compiled again only when it or a header that it reaches has changed', () => {
  put(
    'cc.cjs',
    `require('fs').writeFileSync(process.argv.at(-1), ''); console.error(process.argv.at(-3));`,
  );
  put('src/a.c', '#include "a.h"\n#include <utility>\n');
  put('src/a.h', '#include <deep.h>\n');
  put('src/b.c', '');
  put('include/deep.h', '');
  // What <utility> finds among CHOLMOD's folders on a disk that ignores case.
  put('include/utility/other.h', '');
  const compiled = () => {
    const { status, stderr } = evaluate(`import { compile } from './scripts/support/compile.mjs';
      const toolchain = { command: [process.execPath, 'cc.cjs'], version: '', target: {}, flags: { c: [] } };
      await compile(toolchain, 'c', ['src/a.c', 'src/b.c'], ['-Iinclude']);`);
    expect(status, stderr).toBe(0);
    return (stderr.match(/\w\.c$/gm) ?? []).sort();
  };
  expect(compiled()).toEqual(['a.c', 'b.c']);
  expect(compiled()).toEqual([]);
  put('include/deep.h', '// changed');
  expect(compiled()).toEqual(['a.c']);
});

test('a fetch that is interrupted spoils neither one in progress nor a later one', () => {
  const fetching = (body: string) => `import { cached } from './scripts/support/cache.mjs';
    import { write } from './scripts/support/project.mjs';
    import { spawnSync } from 'node:child_process';
    console.log(cached('tool', (folder) => { ${body} }));`;
  put('killed.mjs', fetching(`write(folder + '/half', ''); process.exit(1);`));
  const other = `spawnSync(process.execPath, ['killed.mjs']);`;
  evaluate(fetching(`${other} write(folder + '/a', ''); ${other} write(folder + '/b', '');`));
  const { stdout } = evaluate(fetching(`throw new Error('fetched again');`));
  expect(fs.readdirSync(stdout.trim())).toEqual(['a', 'b']);
});

describe.skipIf(process.platform === 'win32')('with no compiler', () => {
  const CHOOSE = `import { main } from './scripts/support/project.mjs';
    import { hostToolchain } from './scripts/support/toolchain.mjs';
    await main(() => console.log(hostToolchain().command[0]));`;

  test('one message says what to install, and what a broken one said', () => {
    put('bin/c++', '#!/bin/sh\necho Agree to the licence first >&2; exit 69');
    const { status, stderr } = evaluate(CHOOSE);
    expect(status).toBe(1);
    expect(stderr).toMatch(/coneprog: this needs GCC or Clang[^]*Agree to the licence[^]*no pip/);
    expect(stderr).not.toMatch(/^ +at /m);
  });

  test('zig is fetched by the first pip that works', () => {
    put('bin/pip', '#!/bin/sh\nexit 1');
    put('zig', '#!/bin/sh\necho 0.15.2');
    put(
      'bin/python3',
      `#!/bin/sh
      while [ $# -gt 0 ] && [ "$1" != --target ]; do shift; done
      [ $# = 0 ] || { command -p mkdir -p "$2/ziglang" && command -p cp zig "$2/ziglang"; }`,
    );
    expect(evaluate(CHOOSE).stdout).toMatch(/cache\/coneprog\/.*\/ziglang\/zig\n$/);
  });
});
