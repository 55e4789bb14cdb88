// The file formats, and the parts of Node that they need, take several times as long to load as all
// the rest. So each function is loaded when it is first used: by `require`, not `import()`, since
// the writers must copy their arguments before they return.
/* eslint-disable @typescript-eslint/no-require-imports */
import type * as Reader from './formats/readProblem.js';
import type * as ProblemWriter from './formats/writeProblem.js';
import type * as ResultWriter from './formats/writeResult.js';

export const fileFunctions = {
  get readProblem() {
    return (require('./formats/readProblem.js') as typeof Reader).readProblem;
  },
  get writeProblem() {
    return (require('./formats/writeProblem.js') as typeof ProblemWriter).writeProblem;
  },
  get writeResult() {
    return (require('./formats/writeResult.js') as typeof ResultWriter).writeResult;
  },
};
