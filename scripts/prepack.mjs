// `npm pack` builds every target. pnpm and Yarn run this to install a git URL too, which needs none.
const { npm_command: command, BERRY_BIN_FOLDER: isUnderYarn } = process.env;
const isGitInstall = /^run/.test(command ?? '') || (isUnderYarn && command === 'pack');
if (!isGitInstall) await import('./build-prebuilds.mjs');
