// The programs that the build and the tests may need: where to look for each, and how to fetch it.
import { spawnSync } from 'node:child_process';
import { cached, findCached } from './cache.mjs';
import { apt, conda, pip, writeLauncher } from './clients.mjs';
import { SetupError, filesUnder, findProgram, messageOf, root } from './project.mjs';

/**
 * @typedef {object} Tool
 * @property {string[]} programs its usual names and paths
 * @property {[string, RegExp]} [probe] an argument, and what it must then print
 * @property {Record<string, (folder: string) => unknown>} ways to fetch it, tried in turn
 * @property {RegExp} fetched matches the program's path among the files that are fetched
 * @property {Record<string, string>} [packages] its name for `any` installer, and for some others
 */

const ZIG = '0.15.2';
const isWindows = process.platform === 'win32';

/** @type {(name: string, program?: string) => (folder: string) => void} */
const fromApt = (name, program) => (folder) => {
  apt(folder, name);
  writeLauncher(folder, program ?? `usr/bin/${name}`);
};

/** @type {(name: string) => (folder: string) => string} */
const fromConda = (name) => (folder) => conda(folder, name);

/** @type {(folder: string) => void} */
function fromPlaywright(folder) {
  const args = ['node_modules/playwright-core/cli.js', 'install', '--only-shell', 'chromium'];
  const env = { ...process.env, PLAYWRIGHT_BROWSERS_PATH: folder };
  const { status } = spawnSync(process.execPath, args, { cwd: root, env, stdio: 'ignore' });
  if (status !== 0) throw new SetupError('Playwright could not download it');
}

/** @type {Record<string, Tool>} */
const TOOLS = {
  // Clang, with the C and C++ libraries of every target. Its makers publish it on PyPI.
  zig: {
    programs: ['zig'],
    probe: ['version', new RegExp(`^${ZIG}\\s`)],
    ways: { [ZIG]: (folder) => pip(folder, `ziglang==${ZIG}`) },
    fetched: /ziglang[/\\]zig(\.exe)?$/,
    packages: { winget: `zig.zig --version ${ZIG}` },
  },
  cargo: {
    programs: ['cargo'],
    probe: ['--version', /^cargo/],
    // Debian 12's plain cargo is too old for a registry's present protocol.
    ways: {
      web: fromApt('cargo-web', 'usr/bin/cargo'),
      apt: fromApt('cargo'),
      conda: fromConda('rust'),
    },
    fetched: /bin[/\\]cargo(\.exe)?$/,
  },
  'redis-server': {
    programs: ['redis-server', 'valkey-server'],
    // The queue needs 6.2.
    probe: ['--version', /v=(6\.[2-9]|[7-9]|\d\d)/],
    ways: { apt: fromApt('redis-server'), conda: fromConda('redis-server') },
    fetched: /bin\/redis-server$/,
    packages: { any: 'redis', 'apt-get': 'redis-server', pacman: 'valkey', winget: '' },
  },
  openssl: {
    programs: ['openssl'],
    ways: { apt: fromApt('openssl'), conda: fromConda('openssl') },
    fetched: /bin[/\\]openssl(\.exe)?$/,
    packages: { any: 'openssl', winget: '' },
  },
  chromium: {
    programs: [
      ...['chromium', 'google-chrome', 'chromium-browser'],
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      `${process.env.ProgramFiles}/Google/Chrome/Application/chrome.exe`,
      `${process.env['ProgramFiles(x86)']}/Microsoft/Edge/Application/msedge.exe`,
    ],
    // On Windows that would open a window.
    probe: isWindows ? undefined : ['--version', /Chrom/],
    ways: { apt: fromApt('chromium', 'usr/lib/chromium/chromium'), playwright: fromPlaywright },
    fetched: /bin\/chromium$|headless[-_]shell(\.exe)?$/,
    packages: { any: 'chromium', brew: 'google-chrome', winget: 'Google.Chrome' },
  },
};

const INSTALL_COMMANDS = {
  'apt-get': 'sudo apt-get install',
  apk: 'apk add',
  dnf: 'sudo dnf install',
  pacman: 'sudo pacman -S',
  zypper: 'sudo zypper install',
  brew: 'brew install',
  winget: 'winget install',
};

/** @type {(packages?: Record<string, string>) => string} a sentence with this system's command */
export function installAdvice(packages = {}) {
  const own = isWindows ? 'winget' : process.platform === 'darwin' ? 'brew' : undefined;
  for (const [installer, command] of Object.entries(INSTALL_COMMANDS)) {
    const isHere = ['/usr/bin', '/sbin'].some((folder) => findProgram(`${folder}/${installer}`));
    const name = packages[installer] ?? packages.any;
    if (name && (own ? installer === own : isHere)) return ` To install it: ${command} ${name}`;
  }
  return '';
}

/** @type {(tool: Tool, program: string | undefined) => boolean} some are stubs, or lack libraries */
function works({ probe }, program) {
  if (!program || !probe) return Boolean(program);
  return probe[1].test(spawnSync(program, [probe[0]], { encoding: 'utf8' }).stdout ?? '');
}

/** @type {(name: string, way: string) => string} */
const folderOf = (name, way) => `${name}-${way}-${process.arch}`;

/** @type {(tool: Tool, folder: string | undefined) => string | undefined} */
const programIn = (tool, folder) =>
  folder && filesUnder(folder).find((file) => tool.fetched.test(file) && works(tool, file));

/** @type {(name: string) => string | undefined} where it is, if installed or fetched before */
export function findTool(name) {
  const tool = TOOLS[name];
  const installed = tool.programs.map(findProgram).find((program) => works(tool, program));
  if (installed) return installed;
  const folders = Object.keys(tool.ways).map((way) => findCached(folderOf(name, way)));
  return folders.map((folder) => programIn(tool, folder)).find(Boolean);
}

/** @type {(name: string) => string} where it is in the cache, after fetching it if need be */
export function fetchTool(name) {
  const [tool, failures] = [TOOLS[name], new Set()];
  for (const [way, fill] of Object.entries(tool.ways)) {
    try {
      const folder = cached(folderOf(name, way), fill);
      const program = programIn(tool, folder);
      if (program) return program;
      // It is kept, so that it is not downloaded again at each run.
      failures.add(`${folder} has none that will do`);
    } catch (error) {
      failures.add(messageOf(error).trim().split('\n')[0]);
    }
  }
  const failure = `${name} is not installed, and could not be fetched (${[...failures].join('; ')})`;
  throw new SetupError(`${failure}.${installAdvice(tool.packages)}`);
}

/** @type {(name: string) => string} */
export const getTool = (name) => findTool(name) ?? fetchTool(name);
