// Keeps those of Ghost's test files that have conflict markers out of a check: their failure would be nobody's bug.
import type { GhostError } from '../../project/error.js';
import { explainConflict, findConflictedFiles } from '../../suite/conflicted-files.js';
import type { Session } from '../session.js';

interface SetAside {
  /** The selected test files that can run. */
  files: string[];
  problems: GhostError[];
  /** The changed files that are only partly checked without the others. */
  partlyTested: Set<string>;
}

/** `changed` has each file with all that may depend on it. */
export function setAsideConflicts(
  { project, index }: Session,
  files: string[],
  changed: Map<string, string[]>,
): SetAside {
  const setAside: SetAside = { files, problems: [], partlyTested: new Set() };
  for (const { path, source } of findConflictedFiles(project.root, index)) {
    // A file that never parsed is in no graph, so its source stands in for it.
    const concerned = [...changed].filter((entry) =>
      entry.flat().some((file) => file === path || file === source),
    );
    if (concerned.length === 0 && !files.includes(path)) continue;
    setAside.files = setAside.files.filter((file) => file !== path);
    setAside.problems.push(explainConflict(path));
    for (const [file] of concerned) setAside.partlyTested.add(file);
  }
  return setAside;
}
