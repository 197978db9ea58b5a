// How any stage of a check says that it left changed symbols out.

import type { Declaration } from '../../contracts/code-model.js';
import type { UncheckedSymbol } from '../../contracts/events.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { isOnDisk } from '../../project/folders.js';
import { createRedactor } from '../../project/secrets.js';
import {
  type CheckStage,
  dropUncheckedFile,
  readUncheckedFiles,
  saveUncheckedFile,
} from '../../state/unchecked.js';
import type { Session } from '../session.js';

export interface StageReport {
  stage: CheckStage;
  /** All that the stage looked at. What it said of them earlier no longer holds. */
  files: string[];
  unchecked: UncheckedSymbol[];
  /** Unchecked still, and said before. They are kept, with no event. */
  standing?: UncheckedSymbol[];
  /** Those of `files` that a later check is to take up. */
  waiting?: string[];
}

export function toUnchecked({ file, name, span }: Declaration, reason: string): UncheckedSymbol {
  return { file, symbol: name, line: span.line, reason };
}

/** Emits an event for each symbol, and keeps them for the editor, the hooks and `ghost report`. */
export async function reportUnchecked(session: Session, report: StageReport): Promise<void> {
  // A reason may quote an error of the project's code.
  const redact = report.unchecked.length > 0 ? createRedactor(session.project) : String;
  const unchecked = report.unchecked.map((one) => ({ ...one, reason: redact(one.reason) }));
  for (const one of unchecked) session.emit({ type: 'unchecked', ...one });
  try {
    await store(session, { ...report, unchecked });
  } catch (error) {
    // On a full disk the check still has its answer.
    if (!(error instanceof GhostError)) throw error;
    session.emitOnce({ type: 'error', code: error.code, message: error.message });
  }
}

async function store({ project, index }: Session, report: StageReport): Promise<void> {
  const { root } = project;
  const { stage, waiting = [] } = report;
  const files = new Set(report.files);
  const byFile = groupBy([...report.unchecked, ...(report.standing ?? [])], ({ file }) => file);
  const hashOf = (file: string) => index.graph.file(file)?.codeHash;
  for (const [file, symbols] of byFile) {
    const isWaiting = waiting.includes(file);
    await saveUncheckedFile(root, { file, stage, codeHash: hashOf(file), symbols, isWaiting });
  }
  for (const record of await readUncheckedFiles(root)) {
    const { file, codeHash, isWaiting } = record;
    const isSettled = record.stage === stage ? !byFile.has(file) : !isWaiting && codeHash !== hashOf(file);
    if ((files.has(file) && isSettled) || !isOnDisk(root, file)) await dropUncheckedFile(root, record);
  }
}
