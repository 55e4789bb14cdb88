// Solves each problem, and checks the verdict by the tests' own checker, which shares no code with the solver.
import { measureOurs } from '../processes.js';
import { timeOf } from '../measurement.js';
import { chosenCases } from '../settings.js';
import type { Settings } from '../settings.js';
import { fixed, nameColumn, startTable } from '../table.js';

export function verdicts(settings: Settings): void {
  const cases = chosenCases(settings);
  const printRow = startTable(
    "Each verdict, with its multipliers or certificate checked on the problem's own data.",
    [nameColumn(cases), ['iterations', 10], ['objective', 14], ['outcome', -1]],
  );
  const counts = { proven: 0, unproven: 0, 'without a verdict': 0 };
  for (const which of cases) {
    const measurement = measureOurs({ case: which, check: true }, settings);
    const { outcome, iterations, objective, faults = [] } = measurement;
    const standing =
      timeOf(measurement) === null
        ? 'without a verdict'
        : faults.length > 0
          ? 'unproven'
          : 'proven';
    counts[standing]++;
    const text = standing === 'unproven' ? `${outcome}, UNPROVEN: ${faults[0]}` : outcome;
    printRow(which.name, fixed(iterations, 0), objective?.toExponential(6) ?? '-', text);
  }
  console.log(
    Object.entries(counts)
      .map(([standing, count]) => `${count} ${standing}`)
      .join(', '),
  );
  if (counts.unproven > 0) process.exitCode = 1;
}
