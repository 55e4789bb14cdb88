// One description of a command gives both its parsing and its help.
import { parseArgs } from 'node:util';
import { nearest } from '../support/spelling.js';
import { quote } from '../support/text.js';

export const EXIT = { success: 0, unsolved: 1, error: 2 } as const;

export interface Flag {
  /** What the help calls its value. A flag without one is a switch. */
  value?: string;
  help: string;
}

export interface CommandLine {
  files: string[];
  /** A switch that is given has the empty string. */
  flags: Map<string, string>;
}

export interface Command {
  usage: string;
  about: string;
  files: { least: number; most: number };
  flags: Record<string, Flag>;
  /** Resolves to the exit status. */
  run(line: CommandLine): Promise<number>;
}

export class UsageError extends Error {}

export function helpFor({ usage, about, flags }: Command): string {
  const rows = Object.entries(flags).map(([name, { value = '', help }]) => [
    `--${name} ${value}`,
    help,
  ]);
  const width = Math.max(...rows.map(([flag]) => flag.length));
  const table = rows.map(
    ([flag, help]) =>
      `  ${flag.padEnd(width)}  ${help.replaceAll('\n', `\n${' '.repeat(width + 4)}`)}`,
  );
  return `Usage: coneprog ${usage} [FLAGS]\n\n${about}\n\nFlags:\n${table.join('\n')}`;
}

export function readCommandLine(command: Command, args: string[]): CommandLine {
  const known = new Map(Object.entries(command.flags));
  const options = Object.fromEntries(
    [...known].map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  // Not strict, so that the messages can suggest a flag, and a negative number can be a value.
  const { tokens, positionals: files } = parseArgs({ args, options, strict: false, tokens: true });
  const flags = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    const flag = known.get(name);
    if (flag === undefined) {
      throw new UsageError(
        `Unknown flag ${quote(rawName)}. Did you mean '--${nearest(name, [...known.keys()])}'?`,
      );
    }
    if (flag.value && (!value || value.startsWith('--')))
      throw new UsageError(`${rawName} needs a value: ${rawName} ${flag.value}`);
    if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value`);
    flags.set(name, value ?? '');
  }
  if (files.length < command.files.least || files.length > command.files.most) {
    const fault =
      files.length < command.files.least
        ? 'A file is missing'
        : `Unexpected ${quote(files[command.files.most])}`;
    throw new UsageError(`${fault}. Usage: coneprog ${command.usage}`);
  }
  return { files, flags };
}

export function wholeNumber(
  { flags }: CommandLine,
  name: string,
  least: number,
  most = Infinity,
): number | undefined {
  const text = flags.get(name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = most === Infinity ? `≥ ${least}` : `from ${least} to ${most}`;
  throw new UsageError(`--${name} is ${quote(text)}, but must be an integer ${range}`);
}
