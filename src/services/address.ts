// Reads and writes the URL of a service. `URL` refuses several that drivers take, such as `postgresql://me@/shop`.

export interface Address {
  scheme: string;
  user?: string;
  password?: string;
  host: string;
  port?: number;
  database?: string;
  query?: string;
}

/** postgresql+psycopg://shop:secret@db:5432/shop?sslmode=require */
const urlParts =
  /^(?<scheme>[a-z][\w+:.-]*):\/\/(?:(?<user>[^:@/]*)(?::(?<password>[^/]*))?@)?(?<host>\[[^\]]*\]|[^:/?]*)(?::(?<port>\d*))?(?:\/(?<database>[^?]*))?(?:\?(?<query>.*))?$/i;
/** Parameters that ask for encryption, or that name another server: sslmode=require, host=/run/postgresql. */
const leadsElsewhere = /^(ssl\w*|tls\w*|channel_binding|host|hostaddr|port)=/i;

export function parseAddress(url: string): Address | undefined {
  const parts = urlParts.exec(url.trim())?.groups;
  if (!parts) return undefined;
  return {
    scheme: parts.scheme ?? '',
    user: decode(parts.user),
    password: decode(parts.password),
    host: parts.host ?? '',
    port: Number(parts.port) || undefined,
    database: decode(parts.database),
    query: parts.query,
  };
}

/** The same address on this port of the loopback, where nothing is encrypted. */
export function localUrl(
  { scheme, user = '', password, host, database, query }: Address,
  port: number,
): string {
  const login = encodeURIComponent(user) + (password ? `:${encodeURIComponent(password)}` : '');
  const parameters = (query?.split('&') ?? []).filter(
    (one) => one === 'sslmode=disable' || !leadsElsewhere.test(one),
  );
  return [
    `${scheme.replace(/^(redis|valkey)s$/, '$1')}://`,
    // JDBC takes the login only as parameters.
    login && !scheme.startsWith('jdbc:') ? `${login}@` : '',
    `${isLoopback(host) ? host : '127.0.0.1'}:${port}`,
    database ? `/${encodeURI(database)}` : '',
    parameters.length > 0 ? `?${parameters.join('&')}` : '',
  ].join('');
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '127.0.0.1';
}

function decode(part: string | undefined): string | undefined {
  if (!part) return undefined;
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
