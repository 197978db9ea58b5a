// Finds the project's SQL tables, so that a model's prompt can show those that a route uses.

import type { CodeIndex } from '../analyse/code-index.js';
import { pickReadLimits, readSource } from '../analyse/read-source.js';
import { walk } from '../analyse/walk.js';
import type { Project } from '../contracts/project.js';
import { decode } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { readMigration, readPrisma } from './read-migration.js';
import { readSql } from './read-sql.js';
import { type Table, Tables } from './table.js';

const readers: [RegExp, (text: string, tables: Tables) => void][] = [
  [/(?<![._/]down|rollback)\.sql$/i, readSql],
  [/(^|\/)(migrations?|migrate|versions)\/[^/]+\.(py|[cm]?[jt]s)$/, readMigration],
  [/\.prisma$/i, readPrisma],
];
const maxFileKb = 8192;

/** From the project's files and then, over those, from the database that the user's own environment names. */
export async function readTables(
  project: Project,
  index: CodeIndex,
): Promise<{ tables: Table[]; problem?: string }> {
  const tables = new Tables();
  const inOrder = new Intl.Collator('en', { numeric: true }).compare;
  const files = walk(project.root, index.scope).sort(inOrder);
  for (const [pattern, read] of readers) {
    const texts = files
      .filter((path) => pattern.test(path) && !index.scope.private(path))
      .map((path) => readSource({ ...pickReadLimits(project), maxFileKb }, path))
      .map((found) => (found.status === 'read' ? (decode(found.bytes)?.text ?? '') : ''));
    for (const text of byRevision(texts)) read(text, tables);
  }
  const url = project.variables.user.GHOST_DATABASE_URL?.trim();
  try {
    if (url) await (await import('./read-postgres.js')).readPostgres(url, tables);
    return { tables: tables.all() };
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    return { tables: tables.all(), problem: error.message };
  }
}

/** Alembic's files have random names, and each names the revisions that come before it. */
function byRevision(texts: string[]): Set<string> {
  const readAssigned = (text: string, name: string) =>
    new RegExp(`^${name}\\b[^=\\n]*=(.*)`, 'm').exec(text)?.[1]?.match(/(?<=['"])[\w-]+(?=['"])/g) ?? [];
  const revisions = new Map(texts.map((text) => [readAssigned(text, 'revision')[0], text]));
  const seen = new Set<string>();
  const ordered = new Set<string>();
  const visit = (text: string | undefined) => {
    if (text === undefined || seen.has(text)) return;
    seen.add(text);
    for (const earlier of readAssigned(text, 'down_revision')) visit(revisions.get(earlier));
    ordered.add(text);
  };
  texts.forEach(visit);
  return ordered;
}

/** Whether the code names the table in SQL or to a query builder, or uses its model. */
export function touches(code: string, { name, model }: Table): boolean {
  const word = name.replace(/\W/g, '.');
  const inSql = String.raw`\b(from|join|into|update)\s+(\w+\.)?\\?["\x60]?${word}\b(?! import)`;
  const quoted = String.raw`(\(|table(name__)? = )['"]${word}['"]`;
  if (new RegExp(`${inSql}|${quoted}`, 'i').test(code)) return true;
  return (
    model !== undefined &&
    new RegExp(String.raw`\bclass ${model}\b|\.${model[0]?.toLowerCase()}${model.slice(1)}\.\w+\(`).test(code)
  );
}
