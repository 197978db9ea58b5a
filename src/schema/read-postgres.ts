// Reads table definitions from a PostgreSQL server.

import { readFileSync } from 'node:fs';
import pg from 'pg';
import { errorMessage, GhostError } from '../project/error.js';
import { shipped } from '../project/shipped.js';
import type { Tables } from './table.js';

const limitMs = 10_000;

/** In a read-only transaction, and from the catalogue alone. No message shows the URL, which may hold a password. */
export async function readPostgres(url: string, tables: Tables): Promise<void> {
  const refuse = (cause: string) =>
    new GhostError(
      'database',
      `Ghost could not read table definitions from GHOST_DATABASE_URL: ${cause}.\nGive a URL such as postgres://reader@localhost/shop, or unset it. Until then only schema files are used.`,
    );
  if (!/^postgres(ql)?:\/\/./.test(url)) throw refuse('it is no PostgreSQL URL');
  let client: pg.Client | undefined;
  try {
    client = new pg.Client({
      connectionString: url,
      connectionTimeoutMillis: limitMs,
      query_timeout: limitMs,
    });
    await client.on('error', () => {}).connect();
    await client.query('BEGIN READ ONLY');
    const { rows } = await client.query<{ name: string; definition: string }>(
      readFileSync(shipped('schema/catalogue.sql'), 'utf8'),
    );
    await client.query('ROLLBACK');
    for (const { name, definition } of rows) tables.create(name, definition);
  } catch (error) {
    throw refuse(errorMessage(error) || 'no server answers');
  } finally {
    await client?.end().catch(() => {});
  }
}
