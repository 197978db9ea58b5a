// Reads off the stack whether the project's code is at work, or the runner and its loaders.
const { isProjectFile, readStack } = require('../stack.cjs');

const mostFrames = 100;
/** These compile a module when a test first asks for it. They keep caches and start compilers. */
const loaders =
  /\/node_modules\/(?:@jest\/transform|tsx|ts-node|jiti|pirates|@babel\/register|@swc-node|esbuild-register)\//;
/** These find and read modules, read source maps, and time the tests. */
const runners =
  /^node:(?:module|internal\/(?:modules|test_runner|source_map)\/)|\/node_modules\/(?:vite(?:st|-node)?|@vitest\/(?!spy)[\w-]+|jest-(?!mock)[\w-]+|mocha|source-map-support)\//;
/**
 * The runtime itself, and what stands in for a browser's window. Node's HTTP clients keep pools, as a library does, and
 * the rest of a DOM sets timers of its own, as for `localStorage.clear()`.
 */
const platform =
  /^(?:node:(?!_?http|internal\/deps\/undici)|ext:|native$|\[native code\]|$)|\/node_modules\/(?:jsdom\/lib\/jsdom\/browser|happy-dom\/\w+\/window)\//;
/** Bun's frames for it have no file. */
const bunRequire = /^(?:overridableRequire|require)$/;

/** With its first application, Vue waits three seconds for a browser's extension, unless it sees jsdom. */
const awaitsDevtools = /^setDevtoolsHook/;

/** Which is nearer on the stack: 'project' or 'loader'. Nothing if neither is on it. */
function findCaller(root) {
  for (const { file } of readStack(mostFrames)) {
    if (isProjectFile(file, root)) return 'project';
    if (loaders.test(file)) return 'loader';
  }
  return undefined;
}

/**
 * The project's functions on the stack, up to the import or the runner that called them, and whether no library
 * stands between them and the present call. Nothing if that is the runner's own, or a library's as it loads.
 */
function findOrigin(root) {
  const places = [];
  let isDirect = true;
  for (const { file, site } of readStack(mostFrames)) {
    // A function that was assigned to a member is named `exports.clean`.
    const name = (site.getFunctionName() ?? '').split('.').at(-1);
    if (isProjectFile(file, root)) places.push({ file: file.slice(root.length + 1), name });
    else if (loaders.test(file) || runners.test(file) || bunRequire.test(name)) break;
    else if (awaitsDevtools.test(name)) return undefined;
    else if (places.length === 0 && !platform.test(file)) isDirect = false;
  }
  return places.length > 0 ? { places, isDirect } : undefined;
}

module.exports = { findCaller, findOrigin };
