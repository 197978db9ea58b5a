import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/project/parse-config.js';
import { planServices } from '../../src/services/plan.js';
import { findProgram, listInstallation, numberedFolders } from '../../src/services/service-kind.js';
import { createFolder } from '../support/folder.js';
import { hasServers } from './support.js';

const parse = (toml) => parseConfig(toml, 'ghost.toml');
const plan = (services, seen = {}) => planServices(services, seen, process.env);
const sqlOf = ({ servers }) => servers[0].init[1].input;

test('reads [[services]], and names the nearest key for a wrong one', () => {
  const { config, warnings } = parse('[[services]]\nUse = "Postgres"\nurl-from = "DB"\ndatabse = "x"');
  expect(config.services).toEqual([{ use: 'postgresql', url_from: 'DB' }]);
  expect(warnings).toEqual([expect.stringMatching(/"databse" in service 1 .* nearest is database/)]);
});

test.each([
  ['[[services]]\nuse = "mysql"', 'give `command` and `port` instead'],
  ['[[services]]\nport = 5000', 'service 1 needs use = "postgresql"'],
  ['[[services]]\ncommand = "serve"', 'needs the `port`'],
  ['[[services]]\nuse = "redis"\ncommand = "serve"', 'both `use` and `command`'],
  ['[[services]]\nuse = "redis"\nport = "6379"', 'port in service 1 must be a whole number'],
  ['[[services]]\nuse = "redis"\nurl_from = "redis://x"', 'the name of a variable'],
  ['[services]\nuse = "redis"', 'written [[services]]'],
  ['services = ["redis"]', 'written [[services]]'],
])('refuses %j', (toml, message) => {
  expect(() => parse(toml)).toThrow(message);
});

describe.runIf(hasServers)('the address that the tests get', () => {
  test.each([
    ['postgres://a:b@localhost:5544/shop', 'postgres://a:b@localhost:5544/shop'],
    [
      'postgresql+psycopg://a:p%40ss@db/shop?sslmode=require&schema=s',
      'postgresql+psycopg://a:p%40ss@127.0.0.1:5432/shop?schema=s',
    ],
    ['postgresql://a@/shop?host=/run/postgresql', 'postgresql://a@127.0.0.1:5432/shop'],
    ['postgres://a@[::1]:5433/shop?sslmode=disable', 'postgres://a@127.0.0.1:5433/shop?sslmode=disable'],
    ['jdbc:postgresql://db:5432/shop', 'jdbc:postgresql://127.0.0.1:5432/shop'],
    ['sqlite:///dev.db', 'postgresql://postgres@127.0.0.1:5432/postgres'],
    [undefined, 'postgresql://postgres@127.0.0.1:5432/postgres'],
  ])('for %s', (url, expected) => {
    const { variables } = plan([{ use: 'postgresql', url_from: 'DB' }], url ? { DB: url } : {});
    expect(variables.DB).toBe(expected);
  });

  test('comes from the usual variables, with no key but `use`', () => {
    const seen = {
      POSTGRES_SERVER: 'pg.internal',
      POSTGRES_PORT: '6000',
      POSTGRES_USER: 'a"b',
      POSTGRES_DB: 'app',
    };
    const planned = plan([{ use: 'postgresql' }], seen);
    expect(planned.variables).toMatchObject({
      POSTGRES_SERVER: '127.0.0.1',
      PGPORT: '6000',
      PGDATABASE: 'app',
    });
    expect(planned.hostNames).toEqual(expect.arrayContaining(['db', 'pg.internal']));
    expect(sqlOf(planned)).toMatch(/^CREATE ROLE "a""b" LOGIN SUPERUSER.*\nCREATE DATABASE "app";\n$/);
  });

  test("follows the service's own keys, also in a second URL", () => {
    const seen = {
      DATABASE_URL: 'postgres://a@db/dev',
      SHADOW_URL: 'postgres://b@db/shadow',
      OTHER_URL: 'postgres://c@db:7000/other',
      REDIS_URL: 'rediss://:pw@cache.example:6380/1',
    };
    const planned = plan([{ use: 'postgresql', port: 6001, database: 'test' }, { use: 'redis' }], seen);
    expect(planned.variables).toMatchObject({
      DATABASE_URL: 'postgres://a@127.0.0.1:6001/test',
      SHADOW_URL: 'postgres://b@127.0.0.1:6001/shadow',
      REDIS_URL: 'redis://:pw@127.0.0.1:6380/1',
    });
    expect(planned.variables).not.toHaveProperty('OTHER_URL');
    expect(sqlOf(planned)).toContain('CREATE DATABASE "shadow"');
  });

  test('needs a port of its own, that the sandbox can open', () => {
    expect(() => plan([{ use: 'redis' }, { use: 'redis' }])).toThrow('Two services');
    expect(() => plan([{ command: 'serve', port: 80 }])).toThrow('from 1024');
    expect(() => plan([{ command: 'serve', url_from: 'API' }], { API: 'http://api' })).toThrow('its `port`');
  });
});

test('finds a server on the PATH, in conda and in the newest numbered folder', () => {
  const top = createFolder({
    'pg/9.6/bin/some-server': '',
    'pg/16/bin/some-server': '',
    'env/bin/some-server': '',
    'env/conda-meta/history': '',
  });
  mkdirSync(join(top, 'links'));
  symlinkSync(join(top, 'pg/9.6/bin/some-server'), join(top, 'links/some-server'));
  const usual = numberedFolders(join(top, 'pg'), '').map((folder) => join(folder, 'bin'));
  const find = (user) => findProgram(['some-server'], user, usual);

  expect(find({})).toBe(join(top, 'pg/16/bin/some-server'));
  expect(find({ PATH: join(top, 'links') })).toBe(join(top, 'pg/9.6/bin/some-server'));
  expect(listInstallation(find({ CONDA_PREFIX: join(top, 'env') }), 'some')).toEqual([join(top, 'env')]);
  expect(findProgram(['some-server'], {}, [])).toBeUndefined();
});
