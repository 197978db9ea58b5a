// Reads table definitions from SQL.

import type { Tables } from './table.js';

const name = String.raw`(?:[\w"\x60[\]]+\.)?["\x60[]?(\w+)["\x60\]]?`;
const statementPattern = (head: string) =>
  new RegExp(`^${head.replaceAll(' ', '\\s+').replace(/\bNAME/g, name)}`, 'i');
const creates = statementPattern('CREATE (?:UNLOGGED )?TABLE (?:IF NOT EXISTS )?NAME\\s*\\(');
const alters = statementPattern('ALTER TABLE (?:IF EXISTS )?(?:ONLY )?NAME(?: RENAME TO NAME)?');
const indexes = statementPattern('CREATE UNIQUE INDEX [^(]{0,200}?\\bON NAME');
const drops = statementPattern('DROP TABLE (?:IF EXISTS )?NAME');

/** Such as `-- +goose Down`. */
const downMarker = /^-- ?(?:\+goose down|migrate:down|\+migrate down|down$)/im;
/** A comment, a 'string', a $$body$$, a run of other text, or one character. */
const sqlToken = /--[^\n]*|\/\*.*?(?:\*\/|$)|'[^']*'?|(\$\w*\$).*?(?:\1|$)|[^-/'$;]+|./gs;

/** Takes in the statements that define tables, and none that holds data. The way back of a migration is left out. */
export function readSql(text: string, tables: Tables): void {
  const [up = ''] = text.split(downMarker, 1);
  for (const statement of splitStatements(up)) {
    const made = creates.exec(statement);
    const altered = alters.exec(statement);
    const dropped = drops.exec(statement);
    const changed = altered?.[1] ?? indexes.exec(statement)?.[1];
    if (made?.[1]) tables.create(made[1], statement);
    else if (dropped?.[1]) tables.drop(dropped[1]);
    else if (changed && !/\bOWNER TO\b/i.test(statement)) tables.alter(changed, statement);
    if (altered?.[1] && altered[2]) tables.rename(altered[1], altered[2]);
  }
}

/** Without comments. A quote or a comment that stays open takes the rest. */
function splitStatements(text: string): string[] {
  const statements = [''];
  for (const [token] of text.matchAll(sqlToken)) {
    if (token === ';') statements.push('');
    else if (!/^(--|\/\*)/.test(token)) statements[statements.length - 1] += token;
  }
  return statements
    .map((statement) => statement.trim())
    .filter(Boolean)
    .map((statement) => `${statement};`);
}
