import './styles.css';
import * as api from './api.js';
import { byId, element, download } from './dom.js';
import { readOptions, showDefaults, showOptions } from './optionsForm.js';
import { ProblemForm } from './problemForm.js';
import { Results } from './results.js';

const COPIED_NOTICE_MS = 1500;

const runButton = byId<HTMLButtonElement>('run');
const stopButton = byId<HTMLButtonElement>('stop');
const results = new Results();
const problem = new ProblemForm(problemChanged, showError);
/** Counts changes of the problem, so that a slow answer about an earlier one is dropped. */
let revision = 0;
/** Settles once the form shows the options that the problem's file holds. */
let described: Promise<unknown> = Promise.resolve();
let optionsCameFromFile = false;

function showError(error: unknown): void {
  byId('error').textContent = error instanceof Error ? error.message : String(error);
  byId('error').hidden = false;
  if (error instanceof api.Refusal && error.failure.line) problem.pointAt(error.failure.line);
}

function showSize(size: string, warnings: string[] = []): void {
  byId('size').textContent = size;
  byId('warnings').replaceChildren(
    ...warnings.map((warning) => element('p', { className: 'note' }, `Warning: ${warning}`)),
  );
}

function problemChanged(replaced: boolean): void {
  const current = ++revision;
  byId('error').hidden = true;
  showSize(replaced ? 'Reading…' : '');
  byId('results').classList.toggle('outdated', !replaced && !byId('export').hidden);
  if (!replaced) return;
  results.clear();
  described = api.describe(problem.input).then(
    ({ size, warnings, options }) => {
      if (current !== revision) return;
      showSize(size, warnings);
      const hasOptions = Object.keys(options).length > 0;
      if (hasOptions || optionsCameFromFile) showOptions(options);
      optionsCameFromFile = hasOptions;
    },
    (error: unknown) => {
      if (current !== revision) return;
      showSize('');
      showError(error);
    },
  );
}

function setRunning(running: boolean): void {
  for (const id of ['problem', 'options']) byId<HTMLFieldSetElement>(id).disabled = running;
  runButton.disabled = running;
  stopButton.disabled = !running;
  stopButton.textContent = 'Stop';
}

/** The first press keeps the best point, but must wait for the iteration to end. The second does not. */
function armStop(run: string, abandon: () => void): void {
  stopButton.onclick = () => {
    stopButton.textContent = 'Stop now';
    stopButton.onclick = abandon;
    api.stop(run).catch(abandon);
  };
}

async function solve(connection: AbortController): Promise<void> {
  const abandon = (): void => connection.abort();
  stopButton.onclick = abandon;
  await described;
  byId('error').hidden = true;
  const { input } = problem;
  for await (const event of api.solve(input, readOptions(), connection.signal)) {
    if (event.type === 'failed') throw new api.Refusal(event.failure);
    if (event.type === 'progress') results.advance(event.progress);
    if (event.type === 'started') {
      showSize(event.size, event.warnings);
      armStop(event.run, abandon);
    }
    if (event.type === 'finished') {
      results.finish(event.report);
      byId('save-result').onclick = () => download('result.json', new Blob([event.resultJson]));
      byId('save-problem').onclick = () =>
        api
          .problemAsJson(input)
          .then((json) => download(event.report.problemFile, json), showError);
      return;
    }
  }
  throw new Error(api.UNREACHABLE);
}

async function run(): Promise<void> {
  if (runButton.disabled) return;
  const connection = new AbortController();
  const focused = document.activeElement;
  setRunning(true);
  byId('results').classList.remove('outdated');
  results.begin();
  try {
    await solve(connection).finally(() => setRunning(false));
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    byId('verdict').scrollIntoView({ block: 'nearest', behavior: 'smooth' });
  } catch (error) {
    results.clear();
    if (!connection.signal.aborted) showError(error);
  }
}

async function copyCode(): Promise<void> {
  const button = byId('copy');
  await navigator.clipboard.writeText(byId('code').textContent);
  button.textContent = 'Copied';
  setTimeout(() => (button.textContent = 'Copy TypeScript'), COPIED_NOTICE_MS);
}

byId('setup').onsubmit = (event) => {
  event.preventDefault();
  void run();
};
document.onkeydown = (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) void run();
};
byId('copy').onclick = () => copyCode().catch(showError);

api.start().then((start) => {
  showDefaults(start.defaults);
  problem.start(start);
}, showError);
