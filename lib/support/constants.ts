export const SECOND_MS = 1000;
export const HIGHEST_PORT = 65535;
/**
 * A browser keeps typed text by port, so each start of the page tries the same one first. It is
 * "cone" on a telephone's keys with a 0, and below the ports that systems hand out by themselves.
 */
export const USUAL_PAGE_PORT = 26630;
/** Of an exponent in `power`. Each doubling of a denominator takes more cones. */
export const LARGEST_DENOMINATOR = 1024;
/** A term beyond this widens a constraint's tolerance: `kLargeTerm` in native/ipm/measures.cpp. */
export const LARGE_TERM = 1e5;
