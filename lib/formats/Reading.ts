/** Something that is valid, but may not be what its author meant. */
export interface FileWarning {
  code: `CONEPROG_${string}`;
  /** Names the file, and the line or variable. */
  message: string;
}

/** The settings of one read. */
export interface Reading {
  /** What messages call the file. */
  readonly name: string;
  readonly relax: boolean;
  readonly warn: (code: FileWarning['code'], message: string) => void;
}

export const RELAX_ADVICE = 'to treat them as continuous, use { relax: true } or --relax';
