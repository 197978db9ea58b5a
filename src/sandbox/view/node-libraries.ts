// The shared libraries without which this Node does not start. Those of conda or Homebrew may lie in a folder that a box hides.
import { isAbsolute, resolve } from 'node:path';

/** A box shows these anyway. */
const systemFolder = /^\/(lib\w*|usr|System)\//;

let known: string[] | undefined;

export function listNodeLibraries(): string[] {
  known ??= isBuiltWithLibraries() ? pickOutsideSystem(readLoadedLibraries()) : [];
  return known;
}

export function pickOutsideSystem(libraries: string[]): string[] {
  const files = libraries.filter(isAbsolute).map((path) => resolve(path));
  return files.filter((path) => !systemFolder.test(path));
}

/** The builds of nodejs.org have everything inside, and are spared the report's 10 ms. */
function isBuiltWithLibraries(): boolean {
  return Object.entries(process.config.variables).some(
    ([name, value]) => name.startsWith('node_shared') && value === true,
  );
}

function readLoadedLibraries(): string[] {
  // Otherwise the report asks the DNS about each open socket.
  Object.assign(process.report, { excludeNetwork: true });
  return (process.report.getReport() as { sharedObjects: string[] }).sharedObjects;
}
