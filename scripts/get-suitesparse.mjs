// Gets SuiteSparse's source, and nothing else. Every build does this by itself.
import { main } from './support/project.mjs';
import { getSuiteSparse } from './support/suitesparse.mjs';

await main(getSuiteSparse);
