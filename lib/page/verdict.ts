// A result's exit flag in words.
import type { Result } from '../index.js';
import type { Assumption } from './notation/assumptions.js';
import type { Report } from './protocol.js';

const BEST_SO_FAR = 'Below is the best point reached, which may be neither feasible nor optimal.';

const VERDICTS: Record<
  Result['exitflag'],
  [headline: string, explanation: (message: string) => string]
> = {
  1: [
    'Optimal solution found',
    () =>
      'The point below meets every constraint, and no such point does better, to within the tolerances.',
  ],
  0: ['Stopped at a limit', (message) => `${message} ${BEST_SO_FAR}`],
  [-1]: ['Stopped', () => `You stopped the solve. ${BEST_SO_FAR}`],
  [-2]: [
    'No feasible point',
    () =>
      'The constraints contradict each other, so no point meets them all. Those in conflict are listed below.',
  ],
  [-3]: [
    'Unbounded',
    () =>
      'The objective can be improved without end. A constraint is probably missing on the variables listed below.',
  ],
  [-7]: ['Progress stalled', (message) => `${message} ${BEST_SO_FAR}`],
  [-10]: ['Numerically unstable', (message) => message],
};

/** As many conditions as a headline holds. */
const CONDITIONS_SHOWN = 3;

export function verdictOn(
  exitflag: Result['exitflag'],
  message: string,
  assumptions: Assumption[],
): Pick<Report, 'headline' | 'explanation' | 'isConditional'> {
  const [headline, explanation] = VERDICTS[exitflag];
  // A ray is one of the wider problem too, and the other flags claim nothing.
  if (assumptions.length === 0 || (exitflag !== 1 && exitflag !== -2))
    return {
      headline,
      explanation: explanation(message),
      isConditional: false,
    };
  const conditions = assumptions.slice(0, CONDITIONS_SHOWN).map(({ condition }) => condition);
  if (assumptions.length > CONDITIONS_SHOWN) conditions.push('…');
  return {
    headline: `${headline} where ${conditions.join(', ')}`,
    explanation: `No other points were searched, and one of them may be ${exitflag === 1 ? 'better' : 'feasible'}.`,
    isConditional: true,
  };
}
