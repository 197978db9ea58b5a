// Finds the services that a package's settings and compose files speak of. Its tests may need none of them.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ServiceName } from '../../contracts/config.js';
import type { Project } from '../../contracts/project.js';
import { ancestorFolders, inFolder } from '../../project/folders.js';
import { readSettings } from '../../project/settings-file.js';
import { visibleVariables } from '../../sandbox/view/env-files.js';

/** A server that tests commonly need, and how it shows in an error, a URL and a compose file. */
export interface KnownService {
  title: string;
  /** Set if `[[services]]` can start it by name. */
  use?: ServiceName;
  port: number;
  /** Matches a URL's scheme, an image's or a host's name, and the value of a variable such as `DB_CONNECTION`. */
  name: RegExp;
  /** Matches its clients' errors, and their folders in a stack. */
  client: RegExp;
  /** Starts the names of its variables, as in `POSTGRES_PORT`. */
  prefix: RegExp;
}

export const knownServices: KnownService[] = [
  {
    title: 'PostgreSQL',
    use: 'postgresql',
    port: 5432,
    name: /^(jdbc:)?(postgres|postgis|pgsql|pgvector|timescale)/i,
    client:
      /psycopg|asyncpg|pg8000|postgres|PGSQL|\bPG::|\/pg(-pool)?\/|connection to server (at|on)|Is the server running|SQLSTATE\[08006/i,
    prefix: /^(POSTGRES(QL)?_|PG)/,
  },
  {
    title: 'Redis',
    use: 'redis',
    port: 6379,
    name: /^(redis|valkey)/i,
    client: /redis|valkey|MaxRetriesPerRequestError|\bError -?\d+ connecting to /i,
    prefix: /^(REDIS|VALKEY)_/,
  },
  {
    title: 'MySQL',
    port: 3306,
    name: /^(jdbc:)?(mysql|mariadb)/i,
    client: /mysql|mariadb|SQLSTATE\[HY000\] \[2002/i,
    prefix: /^(MYSQL|MARIADB)_/,
  },
  {
    title: 'MongoDB',
    port: 27_017,
    name: /^mongo/i,
    client: /mongo|ServerSelectionTimeoutError/i,
    prefix: /^MONGO(DB)?_/,
  },
];

export interface ServiceMention {
  service: KnownService;
  /** A variable, or a file's path. */
  source: string;
  /** The variable that holds its URL. */
  urlFrom?: string;
  host?: string;
  port?: number;
  /** Only where no variable tells `[[services]]` of them. */
  user?: string;
  database?: string;
}

type Values = Record<string, string>;

/** `postgresql+psycopg://ada:pw@db:5432/shop` gives the scheme, user, host, port and database. */
const serviceUrl =
  /\b([a-z][\w+:]{1,30}):\/\/(?:([\w.-]*)(?::[^\s@'"]*)?@)?([\w.-]*)(?::(\d{1,5}))?(?:\/([\w-]+))?/gi;
const composeFiles = ['compose', 'docker-compose'].flatMap((name) =>
  ['', '.override', '.test', '.dev'].flatMap((kind) => [`${name}${kind}.yaml`, `${name}${kind}.yml`]),
);

/** The most telling first. */
export function findMentions({ root, variables }: Project, folder: string): ServiceMention[] {
  const values = visibleVariables(root, folder, variables.user);
  const files = ancestorFolders(inFolder(folder, 'file')).flatMap((above) =>
    composeFiles.map((name) => inFolder(above, name)),
  );
  return [
    ...findInUrls(values),
    ...findInParts(values),
    ...files.flatMap((file) => findInComposeFile(root, file, values)),
  ];
}

/** URLs that are written out in a source file. */
export function findInSource(root: string, file: string): ServiceMention[] {
  return readUrls(readSettings(join(root, file)) ?? '').map((mention) => ({ ...mention, source: file }));
}

function findInUrls(values: Values): ServiceMention[] {
  const testsFirst = Object.keys(values).sort(
    (a, b) => Number(b.includes('TEST')) - Number(a.includes('TEST')),
  );
  return testsFirst.flatMap((name) => {
    const origin = { source: name, urlFrom: name };
    return readUrls(values[name] ?? '').map(({ service, host, port }) => ({
      service,
      host,
      port,
      ...origin,
    }));
  });
}

function readUrls(text: string): Omit<ServiceMention, 'source'>[] {
  return [...text.matchAll(serviceUrl)].flatMap(([, scheme = '', user, host, port, database]) => {
    const service = findServiceNamed(scheme);
    if (!service) return [];
    const account = service.use === 'postgresql' ? { user, database } : {};
    return [{ service, host, port: Number(port) || service.port, ...account }];
  });
}

/** `POSTGRES_SERVER` with `POSTGRES_PORT`, or `DB_HOST` where `DB_PORT` or `DB_CONNECTION` says which server it is. */
function findInParts(values: Values): ServiceMention[] {
  return Object.entries(values).flatMap(([name, host]) => {
    const prefix = /^(\w*?)(HOST|SERVER)$/.exec(name)?.[1];
    if (!prefix || !host) return [];
    const port = Number(values[`${prefix}PORT`]) || undefined;
    const kind =
      values[`${prefix}CONNECTION`] ?? values[`${prefix}TYPE`] ?? values[prefix.slice(0, -1)] ?? '';
    const service =
      knownServices.find((known) => known.prefix.test(prefix) || known.port === port) ??
      findServiceNamed(kind);
    return service ? [{ service, source: name, host, port: port ?? service.port }] : [];
  });
}

function findInComposeFile(root: string, file: string, values: Values): ServiceMention[] {
  const services = readYaml(join(root, file))?.services;
  return Object.entries(services ?? {}).flatMap(([host, entry]) => {
    const image = String(entry?.image ?? '').replace(/^.*\//s, '');
    const isServer = !/express|commander|insight|exporter|admin|^postgrest/.test(image);
    const service = isServer ? findServiceNamed(image) : undefined;
    if (!service) return [];
    const environment = readEnvironment(entry?.environment);
    const literal = (name: string) => /^[\w-]+$/.exec(expand(environment[name] ?? '', values))?.[0];
    const user = literal('POSTGRES_USER');
    const port = findPublishedPort(entry?.ports, values) ?? service.port;
    return [{ service, source: file, host, port, user, database: literal('POSTGRES_DB') ?? user }];
  });
}

interface ComposeFile {
  services?: Record<string, { image?: unknown; ports?: unknown; environment?: unknown } | null>;
}

/** Nothing for a file that is missing or malformed: it is only a hint. */
function readYaml(path: string): ComposeFile | undefined {
  const text = readSettings(path);
  if (!text) return undefined;
  // Loaded here, since most runs never need it.
  const { parse }: typeof import('yaml') = createRequire(import.meta.url)('yaml');
  try {
    return parse(text, { merge: true, logLevel: 'error' });
  } catch {
    return undefined;
  }
}

/** Compose takes a list of `NAME=value`, or a map. */
function readEnvironment(written: unknown): Values {
  const lines = Array.isArray(written)
    ? written
    : Object.entries(written ?? {}).map((pair) => pair.join('='));
  return Object.fromEntries(lines.map((line) => String(line).split('=')));
}

/** From `5433:5432`, `127.0.0.1:5433:5432` or `{ published: 5433 }`. */
function findPublishedPort(ports: unknown, values: Values): number | undefined {
  const [first] = Array.isArray(ports) ? ports : [];
  const published = first?.published ?? expand(String(first), values).split(':').at(-2);
  return Number(published) || undefined;
}

/** `${NAME}`, `${NAME:-default}` and `${NAME?message}`. */
function expand(text: string, values: Values): string {
  return text.replace(
    /\$\{(\w+)(?::?-([^}]*)|[^}]*)\}/g,
    (_, name, fallback = '') => values[name] || fallback,
  );
}

export function findServiceNamed(name: string): KnownService | undefined {
  return knownServices.find((service) => service.name.test(name));
}
