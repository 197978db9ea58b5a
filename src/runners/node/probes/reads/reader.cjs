// Finds out from the stack whose code makes a read.
const { isProjectFile, readStack } = require('../stack.cjs');

const mostFrames = 30;

/** It is their job to hand the clock, chance or a variable to their caller. Any other library reads for itself. */
const goBetweens = [
  'dayjs|moment|moment-timezone|luxon|date-fns|date-fns-tz|@js-temporal|temporal-polyfill',
  'uuid|nanoid|ulid|cuid|@paralleldrive|lodash|lodash-es|underscore|@faker-js|chance',
  'zod|valibot|joi|envalid|env-var|convict|@t3-oss|@nestjs/config|std-env',
];
const goBetween = new RegExp(`/node_modules/(${goBetweens.join('|')})/(?!.*node_modules/)`);
/** Vitest gives `import.meta.env` through a proxy of its own. */
const metaEnv = /\/node_modules\/vitest\/dist\/.*(evaluator|setup-common|execute)/i;
const loadsEnvFile = /\/node_modules\/(dotenv[\w-]*|@dotenvx|@next\/env|@nestjs\/config)\//;
/** A runner's wrapper may put a few words before a module's first line. */
const wrapperLength = 40;

/**
 * The project's file on whose behalf the caller reads, and the go-between, if there is one. `importing` is the
 * project's module that is being loaded.
 */
function findReader(root) {
  const sites = listCallSites();
  let through;
  for (const { file, site } of sites) {
    if (isProjectFile(file, root)) {
      const importing = sites.find(
        (one) => isProjectFile(one.file, root) && isModuleBody(one.site, sites),
      )?.file;
      return { file: file.slice(root.length + 1), through, importing: importing?.slice(root.length + 1) };
    }
    if (metaEnv.test(file) && site.getFunctionName()?.endsWith('get')) continue;
    through = goBetween.exec(file)?.[1];
    if (!through) return undefined;
  }
  return undefined;
}

/** Who sets a variable: a `loader` of this machine's files, the suite's `set-up` or its runner, or a `test`. */
function findWriter(root) {
  const sites = listCallSites();
  if (sites.some(({ file }) => loadsEnvFile.test(file))) return 'loader';
  const own = sites.filter(({ file }) => isProjectFile(file, root));
  return own.length === 0 || own.some(({ site }) => isModuleBody(site, sites)) ? 'set-up' : 'test';
}

/** Lines mean little in compiled code, but a module's body is the nameless function that starts on the first. */
function isModuleBody(site, sites) {
  const name = site.getFunctionName();
  if (name && !/^(Object\.<anonymous>|module code)$/.test(name)) return false;
  // Bun and Deno do not tell where a function starts, but have no frame of their own below a module's.
  if (process.versions.bun || process.versions.deno) return site === sites.at(-1).site;
  return site.getEnclosingLineNumber() <= 1 && site.getEnclosingColumnNumber() <= wrapperLength;
}

/** Nearest first, without the probes and the engine's own functions. */
function listCallSites() {
  return readStack(mostFrames).filter(({ file }) => !/^(|native|\[native code\]|ghost-probes)$/.test(file));
}

module.exports = { findReader, findWriter };
