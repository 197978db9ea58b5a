// How to make and start a throwaway PostgreSQL.
import { dirname, join } from 'node:path';
import { GhostError } from '../project/error.js';
import type { Accounts, ServiceKind } from './service-kind.js';
import { findProgram, listInstallation, numberedFolders } from './service-kind.js';

const superuser = 'postgres';

/** Its data is thrown away, so nothing needs to survive a crash. */
const settings = [
  'listen_addresses=localhost',
  'unix_socket_directories=',
  'fsync=off',
  'full_page_writes=off',
  'synchronous_commit=off',
  'autovacuum=off',
  'shared_buffers=32MB',
  'dynamic_shared_memory_type=mmap',
  'max_wal_size=64MB',
  'lc_messages=C',
].flatMap((setting) => ['-c', setting]);

export const postgresql: ServiceKind = {
  title: 'PostgreSQL',
  port: 5432,
  defaults: { scheme: 'postgresql', user: superuser, database: 'postgres' },
  schemes: /^(jdbc:|r2dbc:)?(postgres|postgresql|postgis|pgsql)(\+\w+)?$/,
  variables: {
    url: ['DATABASE_URL', 'POSTGRES_URL'],
    host: ['POSTGRES_SERVER', 'POSTGRES_HOST', 'PGHOST', 'DB_HOST', 'DATABASE_HOST'],
    port: ['POSTGRES_PORT', 'PGPORT', 'DB_PORT', 'DATABASE_PORT'],
    user: ['POSTGRES_USER', 'PGUSER', 'DB_USER', 'DB_USERNAME', 'DATABASE_USER', 'DATABASE_USERNAME'],
    // Every password is accepted.
    password: [],
    database: ['POSTGRES_DB', 'POSTGRES_DATABASE', 'PGDATABASE', 'DB_NAME', 'DB_DATABASE', 'DATABASE_NAME'],
  },
  hostNames: ['db', 'database', 'postgres', 'postgresql'],
  clientVariables: ({ port, user = superuser, database = 'postgres' }) => ({
    PGHOST: '127.0.0.1',
    PGPORT: String(port),
    PGUSER: user,
    PGDATABASE: database,
    PGSSLMODE: 'disable',
  }),
  describe(port, accounts, user) {
    const initdb = findProgram(['initdb'], user, usualFolders());
    if (!initdb) {
      throw new GhostError(
        'service-missing',
        "ghost.toml asks for PostgreSQL, but its server is not installed: there is no `initdb` on the PATH or in the usual folders.\nInstall it (`sudo apt install postgresql`, `brew install postgresql` or conda's `postgresql`). For one that runs in Docker, remove the service and run `ghost allow port " +
          `${port}\`.`,
      );
    }
    const postgres = join(dirname(initdb), 'postgres');
    const create = [initdb, '-D', '.', '-U', superuser, '-A', 'trust', '-E', 'UTF8', '--no-sync'];
    const server = {
      title: postgresql.title,
      port,
      init: [
        // The smallest log segments halve what each run has to copy.
        { argv: [...create, '--wal-segsize=1'] },
        {
          argv: [postgres, '--single', '-D', '.', ...settings, '-c', 'exit_on_error=on', 'postgres'],
          input: createAccounts(accounts),
        },
      ],
      argv: [postgres, '-D', '.', '-p', String(port), ...settings],
      known: { readyText: 'ready to accept connections', stopSignal: 'SIGINT' as const },
    };
    return { server, readable: listInstallation(initdb, 'postgresql') };
  },
};

function usualFolders(): string[] {
  const homebrew = ['/opt/homebrew/opt', '/usr/local/opt', '/home/linuxbrew/.linuxbrew/opt'];
  return [
    ...numberedFolders('/usr/lib/postgresql', ''),
    ...numberedFolders('/usr', 'pgsql-'),
    ...homebrew.flatMap((folder) => numberedFolders(folder, 'postgresql@')),
    '/Applications/Postgres.app/Contents/Versions/latest',
    '/usr/local/pgsql',
  ].map((folder) => join(folder, 'bin'));
}

/** Superusers, as in the official Docker image: Django creates databases, and migrations create extensions. */
function createAccounts({ users, databases }: Accounts): string {
  const existing = ['postgres', 'template0', 'template1'];
  const roles = users.filter((name) => name !== superuser);
  const statements = [
    ...roles.map((name) => `CREATE ROLE ${quote(name)} LOGIN SUPERUSER CREATEDB CREATEROLE`),
    ...databases.filter((name) => !existing.includes(name)).map((name) => `CREATE DATABASE ${quote(name)}`),
  ];
  return statements.map((statement) => `${statement};\n`).join('');
}

function quote(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll('\n', ' ')}"`;
}
