// `ghost dismiss`: closes a finding, and keeps its tests, and the change that they show, from opening another.

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Emit } from '../contracts/events.js';
import type { Blame, DismissedChange, Finding } from '../contracts/finding.js';
import { hashCodeBehind } from '../graph/code-hash.js';
import { type ParsedBytes, parseBytes } from '../languages/parse-bytes.js';
import { readFilesAtCommit } from '../project/git.js';
import { dismissals } from '../state/findings.js';
import { readSnapshot, saveSnapshot } from '../state/snapshots.js';
import { prepareStateFolder } from '../state/state-folder.js';
import { markWaiting } from '../state/unchecked.js';
import { applyEdits } from './apply-edits.js';
import { recordFindings, showsRegression } from './record-findings.js';
import { noteDepartures } from './returns/departures.js';

export async function dismissFinding(root: string, emit: Emit, { failingTests }: Finding): Promise<void> {
  await prepareStateFolder(root);
  const regression = failingTests.find(showsRegression);
  const change = regression && (await dismissChange(root, regression.blame));
  for (const failingTest of failingTests) {
    await dismissals.write(root, failingTest.key, {
      failingTest,
      ...(showsRegression(failingTest) && { change }),
    });
    // The symbols that use the blamed one were not compared while the finding was open.
    if (failingTest.held?.regression) await markWaiting(root, failingTest.held.file);
  }
  const keys = new Set(failingTests.map(({ key }) => key));
  await recordFindings(root, emit, [], ({ key }) => keys.has(key), 'dismissed');
}

/** Takes the blamed symbol's edit, and no other, into the last good version, so that its next edit is compared with this one. */
async function dismissChange(
  root: string,
  { file, symbol, code }: Blame,
): Promise<DismissedChange | undefined> {
  const bytes = await readFile(join(root, file)).catch(() => undefined);
  const now = bytes && (await parseBytes(file, bytes));
  const before = await readLastGood(root, file);
  const codeNow = now && hashCodeBehind(now.model, symbol);
  // A finding of an earlier release does not say which code it is about.
  const shownCode = code ?? codeNow;
  if (!shownCode) return undefined;

  await markWaiting(root, file);
  // An edit since the finding was shown has not been seen by anyone.
  const good = before && now && shownCode === codeNow && (await applyEdits(before, now, [symbol]));
  if (good) {
    await noteDepartures(root, file, before.bytes, good);
    await saveSnapshot(root, file, good);
  }
  return { code: shownCode, earlierCode: before && hashCodeBehind(before.model, symbol) };
}

async function readLastGood(root: string, file: string): Promise<ParsedBytes | undefined> {
  const bytes = (await readSnapshot(root, file)) ?? (await readFilesAtCommit(root, 'HEAD', [file])).get(file);
  return bytes && parseBytes(file, bytes);
}
