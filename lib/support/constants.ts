export const SECOND_MS = 1000;
export const HIGHEST_PORT = 65535;
