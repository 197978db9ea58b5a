// Remedies for a build that fails through no fault of the code.
import { type CompileError, summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';

export type FileError = Omit<RunnerError, 'assertion'>;

const remedies: [RegExp, string][] = [
  [
    /requires rustc|rustc [\d.]+ is not supported|feature `edition\d+` is required|lock file version/,
    'This package or a dependency asks for a newer Rust than is installed. Run `rustup update`.',
  ],
  [
    /offline|no matching package named|failed to (download|unpack)|Read-only file system/,
    'A crate is not downloaded, and Ghost builds offline. Run `cargo fetch`.',
  ],
  [
    /failed to find a workspace root|failed to read `[^`]*Cargo\.toml`/,
    'A package or the workspace lies outside the project, where the sandbox hides it. Name its folder in GHOST_SANDBOX_READ.',
  ],
  [/linker `.*` not found/, 'Rust needs a linker. Install a C compiler, such as gcc.'],
  [
    /failed to run custom build command/,
    'A build script failed. Install what it needs; it has no network here, and GHOST_SANDBOX_ENV and GHOST_SANDBOX_READ can show it more.',
  ],
];

/** For a build that failed where no code of the project's is at fault. */
export function explainBuildFailure(printed: string[], errors: CompileError[] = []): FileError {
  const output = [...printed, summariseErrors(errors).message].join('\n');
  const message = output.slice(Math.max(0, output.search(/^error/m)));
  const remedy = remedies.find(([sign]) => sign.test(message))?.[1];
  return {
    message,
    frames: [],
    environment: remedy ?? 'Run `cargo test` in this package, and fix what it reports.',
  };
}
