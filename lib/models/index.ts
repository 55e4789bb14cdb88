export { denoising } from './denoising.js';
export { landing, marsDescent } from './landing.js';
export { portfolio } from './portfolio.js';
export { powerGrid } from './powerGrid.js';
export { FIVE_MASSES, randomChain, springs } from './springs.js';
