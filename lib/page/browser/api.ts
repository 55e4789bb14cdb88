import type { Description, Failure, OptionValues, SolveEvent, Source, Start } from '../protocol.js';

export interface Input {
  source: Source;
  body?: string | Blob;
}

export class Refusal extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export const UNREACHABLE =
  'The server does not answer. Is "coneprog ui" still running? "Save text" works without it.';

async function post(
  path: string,
  query: Record<string, string>,
  request: RequestInit = {},
): Promise<Response> {
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, {
    method: 'POST',
    ...request,
  }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (!response.ok) throw new Refusal((await response.json()) as Failure);
  return response;
}

function send(
  path: string,
  { source, body }: Input,
  settings: Record<string, string> = {},
  signal?: AbortSignal,
): Promise<Response> {
  const query = { ...source, relax: String(source.relax), ...settings };
  return post(path, query, { body, signal });
}

export async function start(): Promise<Start> {
  return (await (await post('start', {})).json()) as Start;
}

export async function describe(input: Input): Promise<Description> {
  return (await (await send('describe', input)).json()) as Description;
}

export async function problemAsJson(input: Input): Promise<Blob> {
  return (await send('problem', input)).blob();
}

export async function stop(run: string): Promise<void> {
  await post('stop', { run });
}

export async function* solve(
  input: Input,
  options: OptionValues,
  signal: AbortSignal,
): AsyncGenerator<SolveEvent> {
  const settings = { options: JSON.stringify(options), picture: 'later' };
  const { body } = await send('solve', input, settings, signal);
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) return;
    const lines = value.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) yield JSON.parse(line) as SolveEvent;
  }
}
