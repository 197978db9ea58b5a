// Chooses what a test expects of an error, so that another error would not do.
import type { Import } from '../contracts/cases.js';
import type { FileModel } from '../contracts/code-model.js';
import type { CallResult, Observation } from '../contracts/worker.js';

const longestMessage = 100;
const shortestPart = 4;
/** A path, an address in memory, or a value that was not meant to be shown. */
const unsteady = /(?<![\w:/])\/[\w.-]+\/|\b0x[\da-f]{6}|\bid=\W?\d{9}|\[object |<[\w.]+ object|[^ -~\p{L}]/iu;

/** The observation of a call in `source`. That of an error has its message, and its class even if a package declares that. */
export function observeError(
  { outcome, observation }: CallResult,
  source: FileModel,
  { withMessage = true } = {},
): Observation | undefined {
  if (observation?.expected.kind !== 'raises' || outcome.status !== 'raised') return observation;
  const { type, message: whole } = outcome.failure;
  // Where an error has no message, its failure has the name of its class for one.
  const message = withMessage && type && whole !== type ? cutMessage(whole) : undefined;
  const imported = observation.expected.error === 'Error' ? findPackageImport(source, type) : undefined;
  return {
    ...observation,
    expected: {
      ...observation.expected,
      ...(imported && { error: imported.local }),
      ...(message && { message }),
    },
    imports: imported ? [...observation.imports, imported] : observation.imports,
  };
}

function findPackageImport({ imports }: FileModel, name: string | undefined): Import | undefined {
  const found = imports.find(
    ({ specifier, bindings }) =>
      !specifier.startsWith('.') && bindings.some((one) => one.name === name && one.local === name),
  );
  return found && name ? { module: found.specifier, name, local: name } : undefined;
}

/** Its first line, up to the last whole word before anything that differs from machine to machine. */
export function cutMessage(message: string): string | undefined {
  const [line = ''] = message.split('\n');
  const end = Math.min(unsteady.exec(line)?.index ?? line.length, longestMessage);
  const part = end < line.length ? line.slice(0, line.lastIndexOf(' ', end) + 1) : line;
  const trimmed = part.trim();
  return trimmed.length >= shortestPart || trimmed === message ? trimmed : undefined;
}
