// Reads a coverage report in LCOV.
import { emptyReported, noteBranch, noteHit, type ReportedFile } from './reported.js';

export function readLcov(text: string): ReportedFile[] {
  const files: ReportedFile[] = [];
  const starts = new Map<string, number>();
  for (const row of text.split('\n')) {
    const colon = row.indexOf(':');
    const kind = row.slice(0, colon).trim();
    const rest = row.slice(colon + 1).trim();
    if (kind === 'SF') {
      files.push(emptyReported(rest));
      starts.clear();
    }
    const file = files.at(-1);
    const fields = rest.split(',');
    const [first = 0, second = 0] = fields.map(Number);
    const last = fields.at(-1) ?? '';
    if (!file || !Number.isInteger(first)) continue;
    if (kind === 'DA') noteHit(file.lines, first, second > 0);
    else if (kind === 'BRDA') noteBranch(file, first, Number(last) > 0);
    else if (kind === 'FN') starts.set(last, first);
    else if (kind === 'FNDA' && starts.has(last)) noteHit(file.functions, starts.get(last) ?? 0, first > 0);
  }
  return files;
}
