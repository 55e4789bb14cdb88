import { coneprog, secondordercone } from 'coneprog';
import { solveKnownAnswers } from './known-answers.cjs';

solveKnownAnswers({ coneprog, secondordercone });
