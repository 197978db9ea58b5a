// Guesses the command that gives an empty database its tables, from the files that each tool keeps.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseJson } from '../../languages/parsed-data.js';
import { readSettings } from '../../project/settings-file.js';
import { quoteWord } from './remedy.js';

/** A script of the project's own comes first, since it may also add the rows that tests need. */
const byFile: [files: string[], command: string][] = [
  [['scripts/prestart.sh'], 'bash scripts/prestart.sh'],
  [['prestart.sh'], 'bash prestart.sh'],
  [['alembic.ini'], 'alembic upgrade head'],
  [['migrations/alembic.ini'], 'flask db upgrade'],
  [['prisma/migrations'], 'prisma migrate deploy'],
  [['prisma/schema.prisma'], 'prisma db push'],
  [['knexfile.js', 'knexfile.cjs', 'knexfile.mjs', 'knexfile.ts'], 'knex migrate:latest'],
  [['drizzle.config.ts', 'drizzle.config.js'], 'drizzle-kit migrate'],
  [['.sequelizerc'], 'sequelize db:migrate'],
  [['db/schema.rb', 'db/structure.sql'], 'RAILS_ENV=test bin/rails db:schema:load'],
];
const migrationScript = /^(db:)?(migrate(:(test|up|latest|deploy))?|migrations?:(run|up))$/;
const schemaFiles = ['schema.sql', 'db/schema.sql', 'sql/schema.sql'];

/** The likeliest first. Each starts in the project's root. */
export function guessSetup(root: string, packageDir: string): string[] {
  // Django's runner makes and migrates a database of its own.
  if (existsSync(join(root, packageDir, 'manage.py'))) return [];
  return [...new Set([packageDir, ''])].flatMap((folder) =>
    findCommands(join(root, folder)).map((command) =>
      folder ? `cd ${quoteWord(folder)} && ${command}` : command,
    ),
  );
}

function findCommands(folder: string): string[] {
  const { scripts } = parseJson(readSettings(join(folder, 'package.json')));
  const exists = (file: string) => existsSync(join(folder, file));
  return [
    ...byFile.filter(([files]) => files.some(exists)).map(([, command]) => command),
    ...Object.keys(scripts ?? {})
      .filter((name) => migrationScript.test(name))
      .map((name) => `npm run ${name}`),
    ...schemaFiles.filter(exists).map((file) => `psql -v ON_ERROR_STOP=1 -f ${file}`),
  ];
}
