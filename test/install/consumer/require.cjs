const { solveKnownAnswers } = require('./known-answers.cjs');

solveKnownAnswers(require('coneprog'));
