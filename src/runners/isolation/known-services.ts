// The servers that tests commonly need, and how each shows in an error, a URL and a compose file.
import type { ServiceName } from '../../contracts/config.js';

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

export function findServiceNamed(name: string): KnownService | undefined {
  return knownServices.find((service) => service.name.test(name));
}
