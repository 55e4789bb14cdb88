export { denoising } from './denoising.js';
export { landing, marsDescent } from './landing.js';
export { meshedGrid } from './meshedGrid.js';
export { portfolio } from './portfolio.js';
export { powerGrid } from './powerGrid.js';
export { robustPlan } from './robustPlan.js';
export { FIVE_MASSES, randomChain, springs } from './springs.js';
