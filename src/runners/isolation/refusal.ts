// Reads a failed connection out of an error's text, in the words of the common clients.

export interface ConnectionFailure {
  /** `refused`: nothing listens. `unresolved`: the name leads nowhere. `gave-up`: the client kept the cause to itself. */
  kind: 'refused' | 'no-socket' | 'unresolved' | 'gave-up';
  host?: string;
  port?: number;
}

const refused = joinPatterns(
  /\b(?:ECONNREFUSED|ConnectionRefusedError|Connection refused|Connect call failed)\b/,
  /Connection to \S+ refused|Can't reach database server|Can't connect to (?:MySQL )?server on/,
  /Error 99 connecting to/,
);
const noSocket = joinPatterns(
  /(?:ENOENT|No such file or directory)[^\n]{0,200}(?:\.s\.PGSQL|(?:redis|mysql|mongo)[\w./-]*\.sock)/,
  /(?:\.s\.PGSQL|(?:redis|mysql|mongo)[\w./-]*\.sock)[^\n]{0,200}No such file or directory/,
  /Is the server running locally|server through socket|SQLSTATE\[HY000\] \[2002\] No such file/,
);
const unresolved = joinPatterns(
  /\b(?:EAI_AGAIN|ENOTFOUND|gaierror|Temporary failure in name resolution|Name or service not known)\b/,
  /nodename nor servname|could not translate host name|Unknown (?:MySQL )?server host|dial tcp: lookup/,
);
const gaveUp = joinPatterns(
  /MaxRetriesPerRequestError|Reached the max retries per request limit|buffering timed out after/,
  /PoolTimeout: couldn't get a connection|Knex: Timeout acquiring a connection/,
);

/** `127.0.0.1:5432`, `"localhost", port 5432`, `('::1', 5432)` and Prisma's `` `localhost`:`5432` ``. */
const loopbackPort = /(?:127\.0\.0\.1|::1\]?|localhost|0\.0\.0\.0)(?::|`:`|', )(\d{1,5})\b/;
const namedPort = /(?:\bport[= ]|\.s\.PGSQL\.)(\d{1,5})\b/;
/** The words that come before a host's name, as in `EAI_AGAIN db` and `could not translate host name "db"`. */
const namedHost =
  /(?:EAI_AGAIN|ENOTFOUND|host name|resolve host|connecting to|server (?:on|at|host)|getaddrinfo for|lookup|TimeoutError:) ['"`]?([a-z][\w.-]*)(?:(?::|`:`)(\d{1,5}))?/i;

export function parseConnectionFailure(text: string): ConnectionFailure | undefined {
  const [, host, hostPort] = namedHost.exec(text) ?? [];
  const port = Number(loopbackPort.exec(text)?.[1] ?? namedPort.exec(text)?.[1] ?? hostPort) || undefined;
  if (noSocket.test(text)) return { kind: 'no-socket', port };
  if (unresolved.test(text)) return { kind: 'unresolved', host, port };
  // Prisma has the same words for a name that leads nowhere.
  if (refused.test(text))
    return { kind: host && host !== 'localhost' ? 'unresolved' : 'refused', host, port };
  return gaveUp.test(text) ? { kind: 'gave-up' } : undefined;
}

function joinPatterns(...signs: RegExp[]): RegExp {
  return new RegExp(signs.map((sign) => sign.source).join('|'), 'i');
}
