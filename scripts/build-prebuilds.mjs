// Makes prebuilds/TARGET/coneprog.node for the targets that are named, or for all.
import fs from 'node:fs';
import path from 'node:path';
import { buildJavaScript } from './support/javascript.mjs';
import { buildAddon } from './support/native.mjs';
import { inRoot, main, remove } from './support/project.mjs';
import { targetsNamed } from './support/targets.mjs';
import { zigToolchain } from './support/toolchain.mjs';
import { fetchTool } from './support/tools.mjs';

/** The licences of what zig links into a binary, and where it keeps them. */
const RUNTIME_LICENCES = {
  'libcxx.txt': 'lib/libcxx/LICENSE.TXT',
  'libcxxabi.txt': 'lib/libcxxabi/LICENSE.TXT',
  'libunwind.txt': 'lib/libunwind/LICENSE.TXT',
  'mingw-w64.txt': 'lib/libc/mingw/COPYING',
  'zig.txt': 'LICENSE',
};

await main(async () => {
  const targets = targetsNamed(process.argv.slice(2));
  const zig = fetchTool('zig');
  await buildJavaScript();
  for (const target of targets) {
    const file = `prebuilds/${target.name}/coneprog.node`;
    remove(file);
    // Linked elsewhere, since the linker leaves other files beside it.
    await buildAddon({ folder: `build/prebuilds/${target.name}` }, zigToolchain(zig, target));
    fs.cpSync(inRoot('build', file), inRoot(file));
  }
  for (const [name, file] of Object.entries(RUNTIME_LICENCES)) {
    fs.cpSync(path.join(zig, '..', file), inRoot('prebuilds/licenses', name));
  }
});
