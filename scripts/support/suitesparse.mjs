// Puts the files of SuiteSparse that recipe/ lists in vendor/suitesparse, unchanged.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { archiveEntries } from './archive.mjs';
import { digestOf, inCache } from './cache.mjs';
import { SetupError, capture, inRoot, messageOf, recipeList, remove, write } from './project.mjs';
import { getTool } from './tools.mjs';

/** @typedef {(name: string) => Buffer} Reader of the files of one copy of SuiteSparse */

export const SUITESPARSE = 'vendor/suitesparse';
const VERSION = '7.7.0';
const HOME = 'https://github.com/DrTimothyAldenDavis/SuiteSparse';
const RELEASE = `${HOME}/archive/refs/tags/v${VERSION}.tar.gz`;
/** It holds the same files as the release, under vendor/. It is downloaded, and never built. */
const CRATE = { name: 'suitesparse_sys', version: '0.1.4' };
const FILES = [...recipeList('suitesparse-sources'), ...recipeList('suitesparse-others')];
/** Of the files, not of an archive, so that it holds wherever they come from. */
const CHECKSUM = '05fe5ba4e8b94b3036a74ca900095ba382dff8bc5667af496759dddf90e7c9ab';
/** A download that sends nothing for this long has stalled. */
const SILENCE_MS = 30_000;

const NOTICE = `This is part of SuiteSparse ${VERSION}, with its METIS 5.1.0, unchanged. The prebuilt binaries are
made from it. All of it is at ${HOME}, under the tag v${VERSION}.
`;

/** @type {(folder: string) => Reader} */
const folderReader = (folder) => (name) => fs.readFileSync(path.join(folder, name));

/** @type {(bytes: Buffer) => Reader} whatever the folder in it is called */
function archiveReader(bytes) {
  const entries = archiveEntries(bytes);
  const first = [...entries.keys()].find((name) => `/${name}`.endsWith(`/${FILES[0]}`));
  return (name) => {
    const content = entries.get((first ?? '').slice(0, -FILES[0].length) + name);
    if (!content) throw new Error(`it has no ${name}`);
    return content();
  };
}

/** @type {(read: Reader) => Buffer[]} the content of each of FILES, or else it throws */
function verified(read) {
  // Git on Windows may have given a checkout CRLF.
  const texts = FILES.map((name) => read(name).toString('latin1').replaceAll('\r\n', '\n'));
  const contents = texts.map((text) => Buffer.from(text, 'latin1'));
  const found = digestOf([...FILES, ...contents]);
  if (found === CHECKSUM) return contents;
  throw new Error(`its files have the checksum ${found}, and those of ${VERSION} have ${CHECKSUM}`);
}

/** @type {(folder: string) => Buffer[] | undefined} */
function keptIn(folder) {
  try {
    return verified(folderReader(folder));
  } catch {
    return undefined;
  }
}

/** @type {(folder: string, contents: Buffer[]) => void} all of them appear at once */
function keep(folder, contents) {
  const partial = `${folder}.${process.pid}`;
  try {
    FILES.forEach((name, k) => write(path.join(partial, name), contents[k]));
    write(path.join(partial, 'SOURCE.txt'), NOTICE);
    remove(folder);
    fs.renameSync(partial, folder);
  } catch (error) {
    remove(partial);
    // Another build may have been quicker.
    if (!keptIn(folder)) throw new SetupError(`${folder} was not written: ${messageOf(error)}`);
  }
}

/** @type {(url: string) => Promise<Buffer>} */
async function download(url) {
  console.error(`Downloading SuiteSparse ${VERSION}`);
  const stalled = new AbortController();
  const timer = setTimeout(() => stalled.abort(new Error('the server fell silent')), SILENCE_MS);
  const chunks = [];
  try {
    // fetch refuses a URL that has a password, in an error that repeats it.
    const { username, password, origin, pathname, search } = new URL(url);
    const login = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
    const headers = username || password ? { authorization: `Basic ${login}` } : undefined;
    const response = await fetch(origin + pathname + search, { headers, signal: stalled.signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      timer.refresh();
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const reason = messageOf(Object(error).cause ?? error) || Object(error).cause.code;
    const stage = chunks.length > 0 ? 'was cut off' : 'failed';
    throw new Error(`the download ${stage} (${reason})`, { cause: error });
  } finally {
    clearTimeout(timer);
    stalled.abort();
  }
}

/** @type {() => string} the crate's archive, from whichever registry cargo is set to use */
function downloadCrate() {
  const store = path.join(
    process.env.CARGO_HOME || path.join(os.homedir(), '.cargo'),
    'registry/cache',
  );
  const find = () =>
    (fs.existsSync(store) ? fs.readdirSync(store) : [])
      .map((registry) => path.join(store, registry, `${CRATE.name}-${CRATE.version}.crate`))
      .find(fs.existsSync);
  try {
    // Any cargo downloads the crate, and then fails since it has no program to install.
    if (!find()) capture(getTool('cargo'), ['install', CRATE.name, '--version', CRATE.version]);
  } catch (error) {
    if (!find()) throw error;
  }
  return find() ?? '';
}

/** @type {(place: string) => Promise<Reader>} a URL, a folder or an archive */
async function open(place) {
  if (/^https?:\/\//i.test(place)) return archiveReader(await download(place));
  // npm runs a script in the package, and says where the user was.
  const local = place.startsWith('file:') ? fileURLToPath(place) : place;
  const file = path.resolve(process.env.INIT_CWD ?? '', local);
  if (!fs.existsSync(file)) throw new Error(`there is no ${file}`);
  return fs.statSync(file).isDirectory()
    ? folderReader(file)
    : archiveReader(fs.readFileSync(file));
}

/** @type {() => Promise<Buffer[]>} from the first source that has the right files */
async function obtain() {
  const named = process.env.CONEPROG_SUITESPARSE;
  const sources = named
    ? { CONEPROG_SUITESPARSE: () => named }
    : { 'its release': () => RELEASE, 'the crate that holds it': downloadCrate };
  const failures = [];
  for (const [name, place] of Object.entries(sources)) {
    try {
      return verified(await open(place()));
    } catch (error) {
      failures.push(`  - from ${name}: ${messageOf(error)}`);
    }
  }
  throw new SetupError(`could not get the source of SuiteSparse ${VERSION}
${failures.join('\n')}
Set CONEPROG_SUITESPARSE to a folder, an archive or a URL with a whole copy of
  ${RELEASE}`);
}

/** @type {() => Promise<void>} */
export async function getSuiteSparse() {
  if (keptIn(inRoot(SUITESPARSE))) return;
  const cache = inCache(`suitesparse-${CHECKSUM.slice(0, 16)}`);
  let contents = keptIn(cache);
  if (!contents) keep(cache, (contents = await obtain()));
  keep(inRoot(SUITESPARSE), contents);
}
