import { HIGHEST_PORT, USUAL_PAGE_PORT } from '../support/constants.js';
import { type Command, EXIT, UsageError, wholeNumber } from './command.js';
import { RELAX } from './input.js';
import { onInterrupt } from './interrupt.js';

export const ui: Command = {
  usage: 'ui [FILE]',
  about: `Serves a page on which to pick, open or type a problem, watch it being solved
and read the result. Only this computer can reach it. Ctrl-C ends it.`,
  files: { least: 0, most: 1 },
  flags: {
    port: { value: 'N', help: `the port to listen on (default: ${USUAL_PAGE_PORT} if it is free)` },
    relax: RELAX,
  },

  async run(line) {
    const port = wholeNumber(line, 'port', 0, HIGHEST_PORT);
    const relax = line.flags.has('relax');
    const file = line.files.at(0);
    if (file === '-')
      throw new UsageError(
        'The page reads its file again for each run, so it cannot take standard input',
      );

    const { servePage } = await import('../page/server.js');
    const page = await servePage({ port, relax, file }).catch((error: NodeJS.ErrnoException) => {
      if (error.syscall !== 'listen') throw error;
      throw new UsageError(
        `Cannot listen on port ${port ?? 0} (${error.code}). Choose another, or leave --port out.`,
      );
    });
    await new Promise<void>((interrupted) => {
      onInterrupt(interrupted);
      console.log(`Open ${page.url} in a browser. Press Ctrl-C to stop.`);
    });
    await page.close();
    return EXIT.success;
  },
};
