import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { expect, onTestFinished, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { readTables, touches } from '../../src/schema/tables.js';
import { filesOfApp } from '../support/apps.js';
import { projectOf } from '../support/folder.js';
import { startDeadServer } from '../support/model-server.js';

async function tablesIn(files, variables = {}) {
  const project = projectOf(files);
  project.variables = { user: {}, dotenv: {}, ...variables };
  const { tables, problem } = await readTables(project, await openIndex(project));
  return {
    problem,
    tables,
    texts: Object.fromEntries(tables.map(({ name, statements }) => [name, statements.join(' ')])),
  };
}

test('replays SQL migrations in their order, and takes no row, comment, way back or ignored file', async () => {
  const { texts } = await tablesIn({
    'db/2_more.sql':
      'ALTER TABLE public."people" RENAME TO users; DROP TABLE IF EXISTS old;\n-- migrate:down\nDROP TABLE users;',
    'db/10_mail.sql': Buffer.from('\ufeffalter table users add mail text;\r\n', 'utf16le'),
    'db/10_mail.down.sql': 'DROP TABLE users;',
    'db/1_first.sql': `CREATE TABLE people (name text DEFAULT 'a;b'); -- CREATE TABLE no (a int);
      CREATE TABLE old (a int); INSERT INTO people VALUES ('; CREATE TABLE row (a int);');
      CREATE FUNCTION f() RETURNS void AS $$ BEGIN; DROP TABLE people; END $$;`,
    'dump.sql': 'CREATE TABLE secret (a int);',
    '.gitignore': 'dump.sql',
  });
  expect(texts).toEqual({
    users: `CREATE TABLE people (name text DEFAULT 'a;b'); ALTER TABLE public."people" RENAME TO users; alter table users add mail text;`,
  });
});

test('reads Prisma, Django, Alembic, Knex and SQL in a migration', async () => {
  const { texts, tables } = await tablesIn({
    ...filesOfApp('django'),
    'prisma/schema.prisma': 'model HalfTyped {\nmodel LineItem {\n  id   Int @id\n  @@map("lines")\n}\n',
    'alembic/versions/a.py':
      'def upgrade():\n    op.create_table("carts", sa.Column("id"))\ndef downgrade():\n    op.drop_table("carts")\n',
    'migrations/1.js':
      "exports.up = (knex) => knex.schema.createTable('tags', (t) => { t.string('word'); });\nexports.down = (knex) => knex.schema.dropTable('tags');",
    'migrations/2.ts':
      'export async function up(runner) { await runner.query(`CREATE TABLE "pins" ("id" int)`); }',
  });
  expect(Object.keys(texts).sort()).toEqual(['Book', 'carts', 'lines', 'pins', 'tags']);
  expect(texts.Book).toContain('("title", models.CharField(max_length=80))');
  const touched = (code) => tables.filter((table) => touches(code, table)).map(({ name }) => name);
  expect(touched('prisma.lineItem.findMany(); knex("tags")').sort()).toEqual(['lines', 'tags']);
  expect(touched('from carts import pins\nclass Book(models.Model)')).toEqual(['Book']);
});

test("reads definitions, and no row, from a PostgreSQL database that the user's own environment names", async () => {
  const db = await PGlite.create();
  await db.exec(`CREATE TABLE users (id serial PRIMARY KEY, mail varchar(80) NOT NULL UNIQUE);
    CREATE TABLE orders (owner int REFERENCES users, total numeric CHECK (total > 0));
    INSERT INTO users (mail) VALUES ('private@example.com');`);
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0 });
  await server.start();
  onTestFinished(() => server.stop().then(() => db.close()));
  const named = { GHOST_DATABASE_URL: `postgres://postgres:postgres@${server.getServerConn()}/postgres` };
  const files = { 'schema.sql': 'CREATE TABLE users (outdated int);' };

  expect((await tablesIn(files, { dotenv: named })).texts).toEqual({
    users: 'CREATE TABLE users (outdated int);',
  });
  const { texts } = await tablesIn(files, { user: named });
  expect(texts.users).toContain('mail character varying(80) NOT NULL,\n  UNIQUE (mail),\n  PRIMARY KEY (id)');
  expect(texts.orders).toContain('FOREIGN KEY (owner) REFERENCES users(id)');
  expect(JSON.stringify(texts)).not.toContain('private@');
});

test('a database that does not answer costs only its tables, and its password stays out of the message', async () => {
  const url = (await startDeadServer()).replace('http://', 'postgres://me:hunter2@');
  const { texts, problem } = await tablesIn(
    { 'a.sql': 'CREATE TABLE a (b int);' },
    { user: { GHOST_DATABASE_URL: url } },
  );
  expect(Object.keys(texts)).toEqual(['a']);
  expect(problem).toMatch(/could not read table definitions from GHOST_DATABASE_URL/);
  expect(problem).not.toContain('hunter2');
});

test("replays Alembic's revisions by their chain, not their names", async () => {
  const { texts } = await tablesIn({
    'versions/f3.py':
      'revision = "f3"\ndown_revision = None\ndef upgrade():\n    op.create_table("carts", sa.Column("id"))\n',
    'versions/1b.py':
      'revision: str = "1b"\ndown_revision: str | None = "f3"\ndef upgrade():\n    op.add_column("carts", sa.Column("owner"))\n',
  });
  expect(texts.carts).toMatch(/"id".*"owner"/s);
});
