// Reads table definitions from migrations in code, and from Prisma schemas.

import { endOfGroup } from '../languages/brackets.js';
import { readSql } from './read-sql.js';
import type { Tables } from './table.js';

/** `op.create_table('users'`, `AddField(model_name='user'`, or the quote that opens `"ALTER TABLE …"`. */
const operation =
  /\b(?:(create_?table|CreateModel)|(drop_?table\w{0,10}|DeleteModel)|(?:add|drop|alter)_?column|alterTable|(?:Add|Remove|Alter|Rename)Field)\(\s{0,40}(?:(?:model_)?name=)?['"](\w+)['"]|['"`]\s{0,40}(?=(?:CREATE|ALTER|DROP) TABLE)/gi;
/** `def downgrade` or `export async function down`: the way back, which is left out. */
const downMigration =
  /^\s{0,8}(?:def downgrade|(?:export |public |async |function |const |exports\.){0,4}down\b)/m;
const longestOperation = 8000;
const mostOperations = 2000;
/** Each costs a search to the limit, and a file with more does not parse. */
const mostUnclosed = 20;

/** A migration in code: Alembic's, Django's, Knex's and Sequelize's calls, and SQL in strings. */
export function readMigration(text: string, tables: Tables): void {
  const [up = ''] = text.split(downMigration, 1);
  const operations = [...up.matchAll(operation)].slice(0, mostOperations);
  let unclosed = 0;
  for (const { 0: head, 1: makes, 2: drops, 3: name, index } of operations) {
    const rest = up.slice(index, index + longestOperation);
    const code = rest.slice(0, endOfGroup(rest, name ? head.indexOf('(') : 0) ?? 0);
    if (!code && ++unclosed > mostUnclosed) return;
    const statement = code.replace(/\s*\n\s*/g, ' ');
    if (!name) readSql(code.slice(1, -1), tables);
    else if (makes) tables.create(name, statement, makes === 'CreateModel' ? name : undefined);
    else if (drops) tables.drop(name);
    else tables.alter(name, statement);
  }
}

/** From `model User {` to the `}` that starts a line. One that is left open ends the search at the next. */
const prismaModel = /^model (\w+) \{(?:(?!^model ).){0,8000}?^\}/gms;

export function readPrisma(text: string, tables: Tables): void {
  for (const [block, model = ''] of text.matchAll(prismaModel))
    tables.create(/@@map\("(\w+)"\)/.exec(block)?.[1] ?? model, block.replace(/[ \t]{2,}/g, ' '), model);
}
