/** One file as another tool's report has it. */
export interface Reported {
  /** The names that the report gives it, the surest first. */
  names: string[];
  /** Whether each executable line ran. */
  lines: Map<number, boolean>;
  /** Whether each way out of a line was taken. */
  branches: Map<number, boolean[]>;
  /** Whether the function that begins on a line was called. */
  functions: Map<number, boolean>;
}

export function emptyReported(...names: string[]): Reported {
  return { names, lines: new Map(), branches: new Map(), functions: new Map() };
}

export function noteHit(table: Map<number, boolean>, line: number, ran: boolean): void {
  table.set(line, ran || (table.get(line) ?? false));
}

export function noteBranch({ branches }: Reported, line: number, taken: boolean): void {
  const ways = branches.get(line) ?? [];
  ways.push(taken);
  branches.set(line, ways);
}

/** A file that two runs report, as when packages share code. */
export function merged(first: Reported, second: Reported): Reported {
  for (const [line, ran] of second.lines) noteHit(first.lines, line, ran);
  for (const [line, ran] of second.functions) noteHit(first.functions, line, ran);
  for (const [line, ways] of second.branches) {
    const known = first.branches.get(line);
    first.branches.set(
      line,
      ways.map((taken, at) => taken || (known?.[at] ?? false)),
    );
  }
  return first;
}
