// Reads what `coverage json` writes, istanbul's `coverage-final.json`, and SimpleCov's `.resultset.json`.
import * as z from 'zod';
import { emptyReported, noteBranch, noteHit, type ReportedFile } from './reported.js';

const lines = z.array(z.number()).default([]);
const arcs = z.array(z.tuple([z.number(), z.number()])).default([]);
const coveragePy = z.object({
  meta: z.object({}),
  files: z.record(
    z.string(),
    z.object({
      executed_lines: lines,
      missing_lines: lines,
      executed_branches: arcs,
      missing_branches: arcs,
    }),
  ),
});

const place = z.object({ start: z.object({ line: z.number().nullish() }) });
const counts = z.record(z.string(), z.number().nullable());
const istanbul = z.record(
  z.string(),
  z.object({
    statementMap: z.record(z.string(), place),
    fnMap: z.record(z.string(), z.object({ decl: place.optional(), loc: place })),
    branchMap: z.record(z.string(), z.object({ loc: place.optional(), line: z.number().optional() })),
    s: counts,
    f: counts,
    b: z.record(z.string(), z.array(z.number().nullable())),
  }),
);

const hits = z.array(z.number().nullable());
const arms = z.record(z.string(), z.record(z.string(), z.number()));
const simpleCov = z.record(
  z.string(),
  z.object({
    coverage: z.record(z.string(), z.union([hits, z.object({ lines: hits, branches: arms.optional() })])),
  }),
);

export function readJsonReport(text: string): ReportedFile[] {
  const data: unknown = JSON.parse(text);
  const python = coveragePy.safeParse(data).data;
  const ruby = simpleCov.safeParse(data).data;
  if (ruby) return fromSimpleCov(ruby);
  return python ? fromCoveragePy(python) : fromIstanbul(istanbul.safeParse(data).data ?? {});
}

function fromCoveragePy({ files }: z.infer<typeof coveragePy>): ReportedFile[] {
  return Object.entries(files).map(([name, found]) => {
    const file = emptyReported(name);
    for (const line of found.executed_lines) noteHit(file.lines, line, true);
    for (const line of found.missing_lines) noteHit(file.lines, line, false);
    for (const [line] of found.executed_branches) noteBranch(file, line, true);
    for (const [line] of found.missing_branches) noteBranch(file, line, false);
    return file;
  });
}

function fromIstanbul(files: z.infer<typeof istanbul>): ReportedFile[] {
  return Object.entries(files).map(([name, { statementMap, fnMap, branchMap, s, f, b }]) => {
    const file = emptyReported(name);
    for (const [id, { start }] of Object.entries(statementMap))
      noteHit(file.lines, start.line ?? 0, Boolean(s[id]));
    for (const [id, { decl, loc }] of Object.entries(fnMap))
      noteHit(file.functions, (decl ?? loc).start.line ?? 0, Boolean(f[id]));
    for (const [id, { loc, line }] of Object.entries(branchMap))
      for (const taken of b[id] ?? []) noteBranch(file, loc?.start.line ?? line ?? 0, Boolean(taken));
    return file;
  });
}

/** It holds a result for each command that ran, and names a branch as `[:then, 1, line, column, …]`. */
function fromSimpleCov(results: z.infer<typeof simpleCov>): ReportedFile[] {
  return Object.values(results).flatMap(({ coverage }) =>
    Object.entries(coverage).map(([name, found]) => {
      const file = emptyReported(name);
      const { lines, branches = {} } = Array.isArray(found) ? { lines: found } : found;
      for (const [at, count] of lines.entries()) if (count !== null) noteHit(file.lines, at + 1, count > 0);
      for (const [condition, ways] of Object.entries(branches))
        for (const count of Object.values(ways)) noteBranch(file, Number(condition.split(',')[2]), count > 0);
      return file;
    }),
  );
}
