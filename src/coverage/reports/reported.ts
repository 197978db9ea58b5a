// One file's coverage as another tool's report has it, whatever the format.

export interface ReportedFile {
  /** The names that the report gives it, the surest first. */
  names: string[];
  /** Whether each executable line ran. */
  lines: Map<number, boolean>;
  /** Whether each way out of a line was taken. */
  branches: Map<number, boolean[]>;
  /** Whether the function that begins on a line was called. */
  functions: Map<number, boolean>;
}

export function emptyReported(...names: string[]): ReportedFile {
  return { names, lines: new Map(), branches: new Map(), functions: new Map() };
}

export function noteHit(table: Map<number, boolean>, line: number, ran: boolean): void {
  table.set(line, ran || (table.get(line) ?? false));
}

export function noteBranch({ branches }: ReportedFile, line: number, taken: boolean): void {
  const ways = branches.get(line) ?? [];
  ways.push(taken);
  branches.set(line, ways);
}

/** Merges it with what `files` has of that path: two runs may report one file, as when packages share code. */
export function addReported(files: Map<string, ReportedFile>, path: string, reported: ReportedFile): void {
  const first = files.get(path);
  if (first) merge(first, reported);
  else files.set(path, reported);
}

function merge(first: ReportedFile, second: ReportedFile): void {
  for (const [line, ran] of second.lines) noteHit(first.lines, line, ran);
  for (const [line, ran] of second.functions) noteHit(first.functions, line, ran);
  for (const [line, ways] of second.branches) {
    const known = first.branches.get(line);
    first.branches.set(
      line,
      ways.map((taken, at) => taken || (known?.[at] ?? false)),
    );
  }
}
