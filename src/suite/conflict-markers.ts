// Reads the conflict markers that git leaves in a file, in each of its styles.
import type { MergeSides } from '../contracts/merging.js';

export interface Conflict extends MergeSides {
  /** What git called the two sides, such as `HEAD` and a branch. */
  labels: { ours: string; theirs: string };
}

/** Such as `<<<<<<< HEAD`. An attribute can make it longer. */
const opening = /^(<{7,})(?: (.*))?$/;
const anyEdge = /^(<{7,}|>{7,})( .*)?$/m;

export function hasConflictMarkers(text: string): boolean {
  return anyEdge.test(text);
}

/** The whole file as each side would have it. Nothing if a marker is missing or out of turn. */
export function readConflict(text: string): Conflict | undefined {
  const lines = { ours: [] as string[], base: [] as string[], theirs: [] as string[] };
  const labels = { ours: 'ours', theirs: 'theirs' };
  let hunk: { size: number; side: keyof typeof lines } | undefined;
  let hasBase = true;
  for (const line of text.split('\n')) {
    if (!hunk) {
      const [, marker, label] = opening.exec(line) ?? [];
      if (marker) hunk = { size: marker.length, side: 'ours' };
      else for (const side of Object.values(lines)) side.push(line);
      labels.ours = label ?? labels.ours;
    } else if (hunk.side === 'ours' && isMarker(line, '|', hunk.size)) {
      hunk.side = 'base';
    } else if (hunk.side !== 'theirs' && line === '='.repeat(hunk.size)) {
      hasBase &&= hunk.side === 'base';
      hunk.side = 'theirs';
    } else if (hunk.side === 'theirs' && isMarker(line, '>', hunk.size)) {
      labels.theirs = line.slice(hunk.size + 1) || labels.theirs;
      hunk = undefined;
    } else lines[hunk.side].push(line);
  }
  const ours = lines.ours.join('\n');
  const theirs = lines.theirs.join('\n');
  if (hunk || hasConflictMarkers(ours) || hasConflictMarkers(theirs)) return undefined;
  return { ours, theirs, base: hasBase ? lines.base.join('\n') : undefined, labels };
}

function isMarker(line: string, sign: string, size: number): boolean {
  return line.split(' ', 1)[0] === sign.repeat(size);
}
