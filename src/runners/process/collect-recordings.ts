// Gathers a process's `ran` and `loaded` messages into one recording for each test file.

import type { Recording, Recordings, Stretch } from '../../contracts/recording.js';
import type { Box } from '../../contracts/sandbox.js';
import { groupBy } from '../../project/collections.js';
import { cleanTitle, rememberProjectPaths } from './failure.js';
import type { RunnerMessage } from './runner-message.js';

/** A message that names no test file holds for all of `files`. */
export function collectRecordings(
  messages: RunnerMessage[],
  files: string[],
  box: Box,
  root: string,
): Recordings {
  const toPath = rememberProjectPaths(box, root);
  const byProjectPath = (table: Record<string, string[]>) =>
    Object.fromEntries(Object.entries(table).flatMap(([file, names]) => pairIfKnown(toPath(file), names)));
  const findOwner = ({ file }: { file?: string }) => (file === undefined ? everyFile : toPath(file));

  const stretches = new Map<string | undefined, Stretch[]>();
  const ran = messages.filter((message) => message.type === 'ran');
  for (const [owner, own] of groupBy(ran, findOwner)) {
    const read = own.map(({ scopes, functions, isOpaque }) => ({
      scopes: scopes.map((titles) => titles.map((title) => cleanTitle(title, box))),
      functions: byProjectPath(functions),
      isOpaque,
    }));
    stretches.set(owner, read);
  }

  const recordings: Recordings = new Map();
  for (const message of messages.filter((one) => one.type === 'loaded')) {
    const modules = byProjectPath(message.modules);
    const reads = message.reads.flatMap((path) => toPath(path) ?? []);
    const owner = findOwner(message);
    const sharesModules = owner === everyFile && files.length > 1;
    for (const file of files.filter((one) => owner === everyFile || owner === one)) {
      const own = [...(stretches.get(everyFile) ?? []), ...(stretches.get(file) ?? [])];
      recordings.set(file, join(recordings.get(file), { modules, sharesModules, reads, stretches: own }));
    }
  }
  return recordings;
}

const everyFile = '';

function pairIfKnown(path: string | undefined, names: string[]): [string, string[]][] {
  return path ? [[path, names]] : [];
}

/** A file can run twice, as in two projects of a workspace. */
function join(earlier: Recording | undefined, later: Recording): Recording {
  if (!earlier) return later;
  const modules = { ...earlier.modules, ...later.modules };
  return { ...later, modules, reads: [...earlier.reads, ...later.reads] };
}
