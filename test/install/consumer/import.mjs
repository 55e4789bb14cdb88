import { solveKnownAnswers } from './known-answers.cjs';
import { coneprog, secondordercone } from 'coneprog';

solveKnownAnswers({ coneprog, secondordercone });
