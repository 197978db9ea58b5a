// Gives one setting a value of the same shape as its real one, with all that may be private made up.
import { isHarmless, isLoopback, isPlainText, isRemoteHost, mayHoldSecret } from './harmless.js';
import { isPem, makeUpPem } from './key.js';
import { isUuid, makeUpToken } from './token.js';

/** What the values of one file share. */
export interface StandInOptions {
  /** Another salt gives other made-up values. */
  salt: string;
  /** The stand-ins so far, by real value, so that a password is the same in a URL and in its own variable. */
  chosen: Map<string, string>;
  /** The file's variables. Only for these is `$NAME` a reference, and not a part of a password. */
  names: Set<string>;
}

/** As in `postgresql+psycopg://ada:pw@db:5432/shop?sslmode=require#top`. */
const url =
  /^(?<scheme>[a-z][a-z\d+.:-]*):\/\/(?:(?<login>.*)@)?(?<hosts>[^/?#\s]*)(?<path>[^?#\s]*)(?:\?(?<query>[^#\s]*))?(?:#\S*)?$/i;
const email = /^([^@<>,]*<)?[^\s@<>,:]+@[\w-]+(\.[\w-]+)+>?$/;
/** `${NAME}`, `${NAME:-default}` and `$NAME`. */
const reference = /\$\{([A-Za-z_]\w*)(?:(:?-)([^{}]*))?\}|\$([A-Za-z_]\w*)/g;
/** While a value is worked on, each reference in it is one private-use character. */
const marks = /[\uE000-\uF8FF]/g;
const firstMark = 0xe000;

export function makeStandIn(name: string, real: string, context: StandInOptions): string {
  const references: string[] = [];
  const marked = real.replace(marks, '').replace(reference, (whole, braced, operator, fallback, bare) => {
    if (bare && !context.names.has(bare) && !/^\$[A-Z_]+$/.test(real)) return whole;
    const kept = operator
      ? `\${${braced}${operator}${replaceValue(`${name}_${braced}`, fallback, context)}}`
      : whole;
    return String.fromCharCode(firstMark + references.push(kept) - 1);
  });
  const replaced = replaceValue(name, marked, context);
  return replaced.replace(marks, (mark) => references[mark.charCodeAt(0) - firstMark] ?? '');
}

/** What a validator would tell apart at a glance. */
export function findShape(value: string): 'pem' | 'json' | 'url' | 'email' | 'uuid' | 'text' {
  if (isPem(value)) return 'pem';
  if (parseJson(value)) return 'json';
  if (url.test(value)) return 'url';
  if (email.test(value)) return 'email';
  return isUuid(value) ? 'uuid' : 'text';
}

/** On this machine, or in a compose file's network. */
export function isLocalUrl(value: string): boolean {
  const hosts = url.exec(value)?.groups?.hosts;
  return hosts !== undefined && isLocalHost(hosts);
}

function replaceValue(name: string, real: string, context: StandInOptions): string {
  const chosen = context.chosen.get(real);
  if (chosen !== undefined) return chosen;
  if (isHarmless(name, real.replace(marks, ''))) return real;
  const seed = context.salt + name;
  const shape = findShape(real);
  if (shape === 'pem') return makeUpPem(seed, real);
  if (shape === 'json') return JSON.stringify(replaceJson(name, parseJson(real), context));
  if (isConnectionString(real)) return real.replace(/[^\s;]+/g, (pair) => replaceParameter(pair, context));
  if (isList(real)) {
    return real.replace(/[^,\s][^,]*/g, (item, at) => replaceValue(`${name}_${at}`, item, context));
  }
  if (shape === 'url') return replaceUrl(name, real, context);
  if (shape === 'email') return replaceEmail(seed, real);
  if (!mayHoldSecret(name) && isRemoteHost(name, real)) return replaceHost(real, context);
  return makeUpToken(seed, real);
}

/** As in `host=localhost dbname=shop password=pw`, or `Server=db;User=sa`. */
function isConnectionString(value: string): boolean {
  const pairs = value.match(/[^\s;]+/g) ?? [];
  const namesDatabase = pairs.some((pair) => /^(host|server|dbname|database)=/i.test(pair));
  return namesDatabase && pairs.every((pair) => /^[a-z_]{1,30}=[^'"]*$/i.test(pair));
}

/** A comma within one URL belongs to its password or its hosts. */
function isList(value: string): boolean {
  return value.includes(',') && (!url.test(value) || /,\s*[a-z][\w+.-]*:\/\//i.test(value));
}

function parseJson(value: string): object | undefined {
  if (!/^\s*[[{]/.test(value)) return undefined;
  try {
    return JSON.parse(value);
  } catch {
    return undefined;
  }
}

function replaceJson(name: string, real: unknown, context: StandInOptions): unknown {
  if (typeof real === 'string') return replaceValue(name, real, context);
  if (typeof real === 'number') return Number(replaceValue(name, String(real), context));
  if (Array.isArray(real)) return real.map((item, at) => replaceJson(`${name}_${at}`, item, context));
  if (real === null || typeof real !== 'object') return real;
  const entries = Object.entries(real).map(([key, value], at) => {
    const isFieldName = isPlainText(key.replace(/secret|password|token|private/gi, ''));
    if (isFieldName) return [key, replaceJson(`${name}_${key}`, value, context)];
    return [
      makeUpToken(`${context.salt}${name}_key_${at}`, key),
      replaceJson(`${name}_${at}`, value, context),
    ];
  });
  return Object.fromEntries(entries);
}

function replaceUrl(name: string, real: string, context: StandInOptions): string {
  const { scheme = '', login, hosts = '', path = '', query } = url.exec(real)?.groups ?? {};
  const isLocal = isLocalHost(hosts);
  const start = `${scheme}://${login === undefined ? '' : `${replaceLogin(name, login, context)}@`}`;
  // The path of a webhook is its secret.
  const pathName = isLocal || !/^http/i.test(scheme) ? 'PATH' : name;
  const newPath = path.replace(/[^/]+/g, (part) => replaceValue(pathName, part, context));
  const newQuery = query ? `?${query.replace(/[^&]+/g, (pair) => replaceParameter(pair, context))}` : '';
  if (isLocal) return start + hosts + newPath + newQuery;
  if (/^(http|ws)|\+srv$/i.test(scheme)) return start + replaceHost(hosts, context) + newPath + newQuery;
  // A remote database becomes one that `[[services]]` can supply, which has no use for its TLS options.
  return `${start}localhost${findPort(hosts)}${newPath}`;
}

function isLocalHost(hosts: string): boolean {
  const host = hosts.replace(/:[\d\uE000-\uF8FF]+$/, '');
  return isLoopback(host) || isPlainText(host.replace(marks, '').replaceAll('.', '!'));
}

/** Alone, the name may be a key, as in Sentry's addresses. */
function replaceLogin(name: string, login: string, context: StandInOptions): string {
  const [user = '', ...rest] = login.split(':');
  const newUser = replaceValue('USER', user, context);
  if (rest.length === 0) return newUser;
  const password = rest.join(':');
  const chosen = context.chosen.get(password);
  if (chosen !== undefined) return `${newUser}:${encodeURIComponent(chosen)}`;
  return `${newUser}:${makeUpToken(context.salt + name, password.replace(/[^\w\uE000-\uF8FF-]/g, 'x'))}`;
}

function replaceParameter(pair: string, context: StandInOptions): string {
  const [, key, value] = /^([\w.-]{1,30})=(.*)$/.exec(pair) ?? [];
  if (key === undefined || value === undefined) return replaceValue('QUERY', pair, context);
  return `${key}=${replaceValue(key, value, context)}`;
}

function replaceEmail(seed: string, real: string): string {
  const address = `${makeUpToken(seed, 'someone')}@example.com`;
  return real.includes('<') ? `Someone <${address}>` : address;
}

/** Both are reserved for documentation. */
function replaceHost(real: string, { salt }: StandInOptions): string {
  if (/^[\d.:]+$/.test(real)) return `192.0.2.${salt ? 2 : 1}${findPort(real)}`;
  return `${salt ? 'other' : 'host'}.example.com${findPort(real)}`;
}

function findPort(host: string): string {
  return /:\d{1,5}$/.exec(host)?.[0] ?? '';
}
