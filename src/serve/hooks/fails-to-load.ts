import { parse } from 'node:path';
import type { Finding } from '../../contracts/finding.js';

/**
 * Whether tests no longer load, with an error that names this file. The finding for a name or a module that has gone
 * lies in the file that still imports it.
 */
export function failsToLoad({ failingTests }: Finding, path: string): boolean {
  const { name: stem } = parse(path);
  return failingTests.some(
    ({ kind, wording, testFile }) =>
      kind === 'file-failed' &&
      wording.summary
        .replaceAll(testFile, '')
        .split(/[\s'"`()/\\:,]+/)
        .some((word) => `.${word}.`.includes(`.${stem}.`)),
  );
}
