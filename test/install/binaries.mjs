// What a prebuilt binary offers and asks of its system, read from the file without running it.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { capture } from '../../scripts/support/project.mjs';

const ENTRY_POINTS = ['napi_register_module_v1', 'node_api_module_get_api_version_v1'];
const NODE_API = /^(napi|node_api)_/;
const NEWEST_GLIBC = '2.28';

/**
 * @param {string} text
 * @param {RegExp} pattern
 * @returns {string[]} the first group of each match, of which there must be one at least
 */
function allOf(text, pattern) {
  const found = [...text.matchAll(pattern)].map((match) => match[1]);
  assert.ok(found.length > 0, `nothing matches ${pattern}`);
  return found;
}

/**
 * @param {string[]} names
 * @param {RegExp} allowed
 */
function assertOnly(names, allowed) {
  assert.deepEqual(
    names.filter((name) => !allowed.test(name)),
    [],
  );
}

/**
 * @param {string} file
 * @param {boolean} isMusl
 */
export function inspectLinux(file, isMusl) {
  const text = capture('readelf', ['--wide', '--dynamic', '--dyn-syms', file]);
  const system = isMusl ? /^libc\.so$/ : /^(ld-linux.*|lib(c|m|dl|rt|pthread))\.so\.\d$/;
  assertOnly(allOf(text, /\(NEEDED\).*\[(.*)\]/g), system);
  assert.match(text, /NODELETE/);
  assert.deepEqual(allOf(text, /(?:GLOBAL|WEAK) +\w+ +\d+ (\S+)/g).sort(), ENTRY_POINTS);
  const imports = allOf(text, /GLOBAL +\w+ +UND (\S+)/g).filter((name) => !NODE_API.test(name));
  assertOnly(imports, isMusl ? /^(?!_Z|cholmod_)\w+$/ : /@GLIBC_[\d.]+$/);
  const isTooNew = (/** @type {string} */ name) =>
    (name.split('@GLIBC_')[1] ?? '').localeCompare(NEWEST_GLIBC, 'en', { numeric: true }) > 0;
  assert.deepEqual(imports.filter(isTooNew), []);
}

/** @param {string} file */
export function inspectWindows(file) {
  const text = capture('objdump', ['--private-headers', file]);
  const system = /^(node\.exe|(kernel32|ntdll|advapi32|api-ms-win-crt-[\w-]+)\.dll)$/i;
  assertOnly(allOf(text, /DLL Name: (\S+)/g), system);
  const exported = text.split('[Ordinal/Name Pointer] Table')[1];
  assert.deepEqual(allOf(exported, /^\t\[ *\d+\] (\w+)$/gm).sort(), ENTRY_POINTS);
}

/**
 * Checks the hash of every page, as macOS does. The layout is that of cs_blobs.h in Apple's XNU.
 * @param {Buffer} bytes the whole file
 * @param {number} start of its signature
 */
function assertSignedAdHoc(bytes, start) {
  const [EMBEDDED_SIGNATURE, CODE_DIRECTORY, AD_HOC, SHA256] = [0xfade0cc0, 0xfade0c02, 2, 2];
  assert.equal(bytes.readUInt32BE(start), EMBEDDED_SIGNATURE);
  const directory = bytes.subarray(start + bytes.readUInt32BE(start + 16));
  const [magic, , , flags, hashes, , , pages, end] = Array.from({ length: 9 }, (_, k) =>
    directory.readUInt32BE(4 * k),
  );
  const [hashSize, hashType, , logPageSize] = directory.subarray(36, 40);
  const pageSize = 2 ** logPageSize;
  assert.deepEqual(
    [magic, flags & AD_HOC, hashType, end, pages],
    [CODE_DIRECTORY, AD_HOC, SHA256, start, Math.ceil(start / pageSize)],
  );
  for (let page = 0; page < pages; page++) {
    const content = bytes.subarray(page * pageSize, Math.min((page + 1) * pageSize, end));
    const stored = directory.subarray(hashes + page * hashSize).subarray(0, hashSize);
    assert.deepEqual(stored, createHash('sha256').update(content).digest(), `page ${page}`);
  }
}

/**
 * Each thread gets a copy of these sections from malloc, so their start must be as aligned as any
 * variable in them, by rule and not by chance, and no more so than malloc's 16 bytes.
 * @param {string} commands the binary's load commands
 */
function assertThreadLocalsAligned(commands) {
  const pattern = /sectname __thread_(?:data|bss)\n(?:.*\n){4} *align \S+ \((\d+)\)/g;
  const alignments = allOf(commands, pattern).map(Number);
  assert.equal(alignments[0], Math.max(...alignments), 'the first thread-local section');
  assert.ok(alignments[0] <= 16);
}

/** @param {string} file */
export function inspectMacos(file) {
  const dump = (/** @type {string} */ part) => capture('llvm-objdump', ['--macho', part, file]);
  const commands = dump('--private-headers');
  assertOnly(allOf(commands, /LC_LOAD\w*_DYLIB\n.*\n *name (\S+)/g), /^\/usr\/lib\/libSystem\./);
  assert.deepEqual(
    allOf(dump('--exports-trie'), /^0x\w+ +_(\S+)/gm)
      .filter((name) => NODE_API.test(name))
      .sort(),
    ENTRY_POINTS,
  );
  // The linker leaves whatever it cannot find to be looked up in Node.
  const bindings = dump('--bind') + dump('--lazy-bind');
  assertOnly(allOf(bindings, /flat-namespace +_(\S+)/g), NODE_API);
  assertThreadLocalsAligned(commands);
  const [signature] = allOf(commands, /LC_CODE_SIGNATURE\n.*\n *dataoff (\d+)/g);
  assertSignedAdHoc(fs.readFileSync(file), Number(signature));
}
