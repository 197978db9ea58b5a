import type { Box } from '../../contracts/sandbox.js';
import type { Toolchain } from '../../contracts/toolchain.js';
import type { RuntimeName } from '../../languages/javascript/runtimes.js';

/** How to start Bun or Deno for one package. Each list of arguments is for a start in `home`. */
export interface Runtime {
  name: RuntimeName;
  home: string;
  /** Outside the project, and beside the program. */
  readable: string[];
  environment: Record<string, string>;
  /** The report's path and the test file come after these. */
  testArguments(box: Box): string[];
  /** Runs a module of Ghost's, for which imports resolve as they do for the project's tests. */
  scriptArguments(script: string): string[];
  /** Checks the types of the files that follow, where the test command does. */
  checkArguments?: string[];
}

export interface RuntimeToolchain extends Toolchain {
  runtime: Runtime;
  /** The interpreter, as a box sees it. */
  programIn(box: Box): string;
}

export function hasRuntime(toolchain: Toolchain): toolchain is RuntimeToolchain {
  return 'runtime' in toolchain;
}
