// Works out from `[[services]]`, and the variables that the tests see, what to start and what to tell the tests.
import type { ServiceConfig, ServiceName } from '../contracts/config.js';
import type { Variables } from '../contracts/project.js';
import { GhostError } from '../project/error.js';
import { isPort } from '../project/grants.js';
import { postgresql } from './postgresql.js';
import type { Server } from './protocol.js';
import { redis } from './redis.js';
import type { ServiceKind } from './service-kind.js';

export interface ServicePlan {
  servers: Server[];
  /** What the sandbox must show to start them. */
  readable: string[];
  /** For the tests and `setup`, so that they find the servers. */
  variables: Record<string, string>;
  /** Names that must lead to the servers even where the application takes no notice of `variables`. */
  hostNames: string[];
}

type Seen = Record<string, string>;

const kinds: Record<ServiceName, ServiceKind> = { postgresql, redis };
/** Opening a lower one takes a privilege that nothing in the sandbox has. */
export const lowestPort = 1024;

/** The URL of a service. `URL` refuses several that drivers take, such as `postgresql://me@/shop`. */
interface Address {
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

export function planServices(services: ServiceConfig[], seen: Seen, user: Variables): ServicePlan {
  const plans = services.map((service, at) => {
    if (!service.use) return planCommand(service, seen);
    const isFirst = services.findIndex(({ use }) => use === service.use) === at;
    const kind = kinds[service.use];
    return planKnown(service, isFirst ? kind : withoutConventions(kind), seen, user);
  });
  const servers = plans.flatMap((plan) => plan.servers);
  checkPorts(servers);
  return {
    servers,
    readable: plans.flatMap((plan) => plan.readable),
    variables: Object.assign({}, ...plans.map((plan) => plan.variables)),
    hostNames: [...new Set(plans.flatMap((plan) => plan.hostNames))].filter(isPlainName),
  };
}

function planKnown(service: ServiceConfig, kind: ServiceKind, seen: Seen, user: Variables): ServicePlan {
  const readSetting = (setting: keyof ServiceKind['variables']) =>
    kind.variables[setting].flatMap((name) => seen[name] || []);
  const urls = findUrls(kind, seen);
  const urlName = service.url_from ?? kind.variables.url.find((name) => urls.has(name));
  const url = urls.get(urlName ?? '');
  const writtenPort = url ? url.port : readSetting('port').map(Number).find(isPort);
  const port = service.port ?? writtenPort ?? kind.port;
  const address: Address = {
    scheme: kind.defaults.scheme,
    host: '',
    ...url,
    user: service.user ?? url?.user ?? readSetting('user')[0] ?? kind.defaults.user,
    password: service.password ?? url?.password ?? readSetting('password')[0],
    database: service.database ?? url?.database ?? readSetting('database')[0] ?? kind.defaults.database,
  };
  // Such as TEST_DATABASE_URL beside DATABASE_URL.
  const siblings = [...urls].filter(([, other]) => (other.port ?? kind.port) === (writtenPort ?? kind.port));

  const variables = kind.clientVariables({ ...address, port });
  for (const name of kind.variables.host)
    if (seen[name] && !isLoopback(seen[name])) variables[name] = '127.0.0.1';
  for (const name of kind.variables.port) if (seen[name]) variables[name] = String(port);
  for (const [name, other] of siblings) variables[name] = localUrl(other, port);
  if (urlName) variables[urlName] = localUrl(address, port);

  const addresses = [address, ...siblings.map(([, other]) => other)];
  const accounts = {
    users: distinct([...addresses.map((one) => one.user), ...readSetting('user')]),
    databases: distinct([...addresses.map((one) => one.database), ...readSetting('database')]),
    password: address.password,
  };
  const { server, readable } = kind.describe(port, accounts, user);
  const hostNames = [...kind.hostNames, ...readSetting('host'), ...addresses.map(({ host }) => host)];
  return { servers: [server], readable, variables, hostNames };
}

function planCommand({ command = '', port: given, url_from }: ServiceConfig, seen: Seen): ServicePlan {
  const url = parseAddress(seen[url_from ?? ''] ?? '');
  const port = given ?? url?.port;
  if (!port) {
    throw new GhostError(
      'config',
      `${url_from} holds no URL with a port, so Ghost cannot tell where \`${command}\` listens.\nGive that service its \`port\` in ghost.toml.`,
    );
  }
  const address = url ?? { scheme: 'http', host: '' };
  return {
    servers: [{ title: `\`${command}\``, port, init: [], argv: ['/bin/sh', '-c', command] }],
    readable: [],
    variables: url_from ? { [url_from]: localUrl(address, port) } : {},
    hostNames: [address.host],
  };
}

/** Whether any variable holds the address of a database, of whatever kind. */
export function namesDatabase(seen: Seen): boolean {
  const otherSchemes = /^(jdbc:)?(mysql|mariadb|mssql|sqlserver|mongodb)/;
  const schemes = Object.values(seen).map((value) => parseAddress(value)?.scheme ?? '');
  if (schemes.some((scheme) => otherSchemes.test(scheme))) return true;
  return Object.values(kinds).some(
    (kind) => findUrls(kind, seen).size > 0 || kind.variables.host.some((name) => seen[name]),
  );
}

function findUrls(kind: ServiceKind, seen: Seen): Map<string, Address> {
  const urls = new Map<string, Address>();
  for (const [name, value] of Object.entries(seen)) {
    const address = parseAddress(value);
    if (address && kind.schemes.test(address.scheme)) urls.set(name, address);
  }
  return urls;
}

/** The usual variables describe the first server of a kind, and no other. */
function withoutConventions(kind: ServiceKind): ServiceKind {
  const variables = { url: [], host: [], port: [], user: [], password: [], database: [] };
  return { ...kind, variables, hostNames: [], clientVariables: () => ({}) };
}

function checkPorts(servers: Server[]): void {
  for (const { title, port } of servers) {
    if (port < lowestPort || !isPort(port)) {
      throw new GhostError(
        'config',
        `${title} cannot listen on port ${port} in the sandbox.\nGive that service a \`port\` from ${lowestPort} to 65535 in ghost.toml.`,
      );
    }
    if (servers.filter((other) => other.port === port).length > 1) {
      throw new GhostError(
        'config',
        `Two services in ghost.toml would listen on port ${port}.\nGive one of them another \`port\`.`,
      );
    }
  }
}

function isPlainName(host: string): boolean {
  return /^[a-z][\w.-]*$/i.test(host) && !isLoopback(host);
}

function distinct(values: (string | undefined)[]): string[] {
  return [...new Set(values)].filter((value) => value !== undefined);
}

function parseAddress(url: string): Address | undefined {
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
function localUrl({ scheme, user = '', password, host, database, query }: Address, port: number): string {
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

function isLoopback(host: string): boolean {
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
