import './styles.css';
import * as api from './api.js';
import { byId } from './dom.js';
import { OptionsForm } from './optionsForm.js';
import { showFailure, Workbench } from './workbench.js';

const COPIED_NOTICE_MS = 1500;

const options = new OptionsForm();
let workbench: Workbench | undefined;

async function copyCode(): Promise<void> {
  const button = byId('copy');
  await navigator.clipboard.writeText(byId('code').textContent);
  button.textContent = 'Copied';
  setTimeout(() => (button.textContent = 'Copy TypeScript'), COPIED_NOTICE_MS);
}

const started = api.start().then((start) => {
  workbench = new Workbench(start, options);
}, showFailure);
const run = (): void => void started.then(() => workbench?.run());

byId('setup').onsubmit = (event) => {
  event.preventDefault();
  run();
};
document.onkeydown = (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  const saves = event.key === 's' && workbench?.problem.isTyped;
  if (!saves && event.key !== 'Enter') return;
  event.preventDefault();
  if (saves) workbench?.problem.saveText();
  else run();
};
byId('copy').onclick = () => copyCode().catch(showFailure);
