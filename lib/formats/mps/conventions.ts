// Where solvers read MPS differently, this package follows HiGHS and says so. See docs/mps.md.
import type { Reading } from '../Reading.js';

/** A limit of this size or more stands for none. */
export const MPS_INFINITY = 1e20;
/** What writers put for "no limit". From here on every solver agrees. */
export const USUAL_INFINITY = 1e30;

const CONVENTIONS = {
  repeatedCoefficient: 'repeats a coefficient. The first is used; some solvers add them up',
  repeatedLimit: 'is given a second right side or range. The first is used',
  repeatedBound:
    'is given a second bound on the same side. That line is ignored; some solvers use it',
  repeatedTerm: 'repeats a quadratic term, or gives both triangles where one is due. They add up',
  oneTriangle: "is not symmetric. It is read as x'Qx, with no mirror images",
  secondSet: 'is a second set of values. All sets are used; some solvers use only the first',
  splitColumn: 'appears again after other columns. It is read as a second variable of that name',
  undeclaredColumn: 'is not in COLUMNS. It is read as a new variable',
  negativeUpper:
    'has a negative upper bound and no lower one, which stays 0; some solvers make it -Infinity',
  binaryByDefault:
    'is integer and has no bounds, so it lies in [0, 1]; some solvers take [0, Infinity)',
  largeLimit: `is read as an infinity, as is every limit from ${MPS_INFINITY} on`,
  senseInComment:
    'is only a comment, so the objective is minimised. To maximise, add the line OBJSENSE MAX',
  afterEnd: 'follows ENDATA, and is ignored with all after it',
};

export type Convention = keyof typeof CONVENTIONS;

/** Counts the uses of each convention, to give one warning for each once the file has been read. */
export class ConventionLog {
  private readonly uses = new Map<Convention, { line: number; subject: string; count: number }>();

  note(convention: Convention, line: number, subject: () => string): void {
    const use = this.uses.get(convention);
    if (use) use.count++;
    else this.uses.set(convention, { line, subject: subject(), count: 1 });
  }

  report({ name, warn }: Reading): void {
    for (const [convention, { line, subject, count }] of this.uses) {
      const others = count > 1 ? ` (${count} such places)` : '';
      warn(
        'CONEPROG_MPS_CONVENTION',
        `${name}, line ${line}: ${subject} ${CONVENTIONS[convention]}${others}`,
      );
    }
  }
}
