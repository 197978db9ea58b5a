// Explains a failure that comes of a service which the sandbox hides, or which it starts empty.
import { readFileSync } from 'node:fs';
import type { Project } from '../../contracts/project.js';
import type { Failure, Remedy } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import { readGrants } from '../../project/grants.js';
import { visibleVariables } from '../../sandbox/view/env-files.js';
import { guessSetup } from './guess-setup.js';
import {
  findInSource,
  findMentions,
  findServiceNamed,
  type KnownService,
  knownServices,
  type ServiceMention,
} from './mentions.js';
import { type Diagnosis, writeToml } from './remedy.js';

const firstEphemeralPort = 32_768;
const noTable = /\brelation "[^"\n]+" does not exist|The table `[^`\n]+` does not exist/;
const noAccount = /\b(role|database) "([\w-]+)" does not exist/;

interface ConnectionFailure {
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

/** `stack` has the paths of all frames, in which a client library shows. */
export function explainMissingService(
  failure: Failure,
  stack: string,
  { project, sandbox, access, toolchain }: RunEnvironment,
): Diagnosis | undefined {
  const text = `${failure.type ?? ''}: ${failure.message}`;
  const { packageDir } = toolchain;
  const refusal = sandbox.name === 'none' ? undefined : parseConnectionFailure(text);
  if (!refusal) return explainEmptyDatabase(text, project, packageDir);
  const mentions = findMentions(project, packageDir);
  for (const file of new Set(failure.frames.map((frame) => frame.file)))
    mentions.push(...findInSource(project.root, file));
  const service = identifyService(refusal, `${text}\n${stack}`, mentions);
  if (!service)
    return refusal.kind === 'refused' ? explainOtherPort(refusal.port, project, packageDir) : undefined;

  const own = mentions.filter((mention) => mention.service === service);
  const matching = own.filter((mention) => isMeant(mention, refusal));
  const port = refusal.port ?? (matching[0] ?? own[0])?.port ?? service.port;
  // The test may have started this server itself, on a port that the system handed out.
  const mayBeOwn = port >= firstEphemeralPort && matching.length === 0 && !listensOnHost(port);
  const isConfigured = project.config.services.some(({ use }) => use && use === service.use);
  // Only a run of tests has services. A worker has none.
  if (isConfigured && !access) {
    const environment = `The code uses ${service.title}, which only tests reach, and not Ghost's own calls.`;
    return { environment, isClaim: true };
  }
  const relevant = refusal.port ? matching : own;
  const diagnosis = describeNeed(service, { ...refusal, port }, relevant, project, packageDir);
  // The tests have been given their server, so a port where none runs may be a slip.
  const mayBeSlip = readGrants(project.root, project.variables.user).ports.length > 0 && !listensOnHost(port);
  const isClaim = mayBeOwn || mayBeSlip || isConfigured || refusal.kind === 'gave-up';
  return isClaim ? { ...diagnosis, isClaim } : diagnosis;
}

/** What gives the tests this service: a private one if Ghost can start it, or else the one that runs. */
export function findServiceRemedy(service: KnownService, port: number, mentions: ServiceMention[]): Remedy {
  const command = `ghost allow port ${port}`;
  if (!service.use) return { command };
  const urlFrom = mentions.find((mention) => mention.urlFrom)?.urlFrom;
  if (urlFrom) return { services: [{ use: service.use, url_from: urlFrom }], command };
  const { user, database } = mentions.find((mention) => mention.user ?? mention.database) ?? {};
  const table = {
    use: service.use,
    ...(port !== service.port && { port }),
    ...(user && user !== 'postgres' && { user }),
    ...(database && database !== 'postgres' && { database }),
  };
  return { services: [table], command };
}

function identifyService(
  refusal: ConnectionFailure,
  clues: string,
  mentions: ServiceMention[],
): KnownService | undefined {
  const mentioned = mentions.find((mention) => isMeant(mention, refusal))?.service;
  const byPort = knownServices.find(({ port }) => port === refusal.port);
  const byClient = knownServices.find(({ client }) => client.test(clues));
  // A server on the internet is no service of this machine, whatever its name.
  if (refusal.kind === 'unresolved' && !mentioned && refusal.host?.includes('.')) return undefined;
  return mentioned ?? byPort ?? byClient ?? findServiceNamed(refusal.host ?? '');
}

function isMeant(mention: ServiceMention, { kind, host, port }: ConnectionFailure): boolean {
  if (kind === 'unresolved' && host) return mention.host === host;
  return port !== undefined && mention.port === port;
}

function describeNeed(
  service: KnownService,
  { kind, port }: ConnectionFailure & { port: number },
  mentions: ServiceMention[],
  project: Project,
  packageDir: string,
): Diagnosis {
  const cause = `The tests need ${service.title} on port ${port}, a service on this machine, which the sandbox hides.`;
  const remedy = findServiceRemedy(service, port, mentions);
  if (service.use === 'postgresql' && !project.config.tests.setup)
    [remedy.setup] = guessSetup(project.root, packageDir);
  const lines = [cause];
  if (remedy.services) lines.push('For a private, empty one, put this in ghost.toml:', writeToml(remedy));
  if (isAllowed(port, project)) {
    lines.push(`Port ${port} is allowed only on localhost, and not while Ghost writes tests.`);
    remedy.command = undefined;
  } else {
    const opening = remedy.services ? 'Or, to' : 'To';
    lines.push(`${opening} let them write to the one that runs here: \`${remedy.command}\``);
  }
  if (remedy.command && (kind === 'no-socket' || kind === 'unresolved'))
    lines.push('For that, the settings must name it as localhost.');
  return { environment: lines.join('\n'), remedy };
}

/** A port that the system handed out belongs to a server that the test started, and that the code failed to keep up. */
function explainOtherPort(
  port: number | undefined,
  project: Project,
  packageDir: string,
): Diagnosis | undefined {
  const advice =
    'Start it inside the test, mock it, or give it a `command` under [[services]] in ghost.toml.';
  if (port === undefined)
    return {
      environment: `The code tried to reach a service on this machine, which the sandbox hides.\n${advice}`,
      // With no port to go by, it may as well be the test's own server.
      isClaim: true,
    };
  const listens = listensOnHost(port);
  const values = Object.values(visibleVariables(project.root, packageDir, project.variables.user));
  const isSetting = values.some((value) => value.split(/\D+/).includes(String(port)));
  if (port >= firstEphemeralPort && !listens && !isSetting) return undefined;
  const cause = `The code tried to reach a service on this machine, at port ${port}, which the sandbox hides.`;
  if (isAllowed(port, project)) return { environment: `${cause}\n${advice}`, isClaim: !listens };
  const command = `ghost allow port ${port}`;
  return {
    environment: `${cause}\n${advice}\nOr, to let the tests write to the one that runs here: \`${command}\``,
    remedy: { command },
    isClaim: !listens,
  };
}

/** Each of these may as well be a slip in the code, such as a misspelt table. */
function explainEmptyDatabase(text: string, project: Project, packageDir: string): Diagnosis | undefined {
  const { services, tests } = project.config;
  const configured = services.find(({ use }) => use === 'postgresql');
  if (!configured) return undefined;
  const [, what, name] = noAccount.exec(text) ?? [];
  if (name) {
    const key = what === 'role' ? 'user' : 'database';
    return {
      environment: `Ghost's private PostgreSQL has no ${key} "${name}".\nAdd this to its [[services]] table in ghost.toml:\n${key} = "${name}"`,
      remedy: { services: [{ use: 'postgresql', [key]: name }] },
      isClaim: true,
    };
  }
  if (tests.setup || !noTable.test(text)) return undefined;
  const [setup] = guessSetup(project.root, packageDir);
  const lines = writeToml({ setup: setup ?? '<the command>' });
  return {
    environment: `Ghost's private PostgreSQL starts without the tables that the tests need.\nName the command that migrates it in ghost.toml:\n${lines}`,
    remedy: setup ? { setup } : undefined,
    isClaim: true,
  };
}

function isAllowed(port: number, { root, variables }: Project): boolean {
  return readGrants(root, variables.user).ports.includes(port);
}

/** By Linux's table of sockets, so that nothing is connected to. A row reads `0: 0100007F:1538 00000000:0000 0A`. */
function listensOnHost(port: number): boolean {
  const row = new RegExp(`:${port.toString(16).padStart(4, '0')} 0+:0000 0A `, 'i');
  return ['/proc/net/tcp', '/proc/net/tcp6'].some((table) => {
    try {
      return row.test(readFileSync(table, 'utf8'));
    } catch {
      return false;
    }
  });
}

/** In the words of the common clients. */
function parseConnectionFailure(text: string): ConnectionFailure | undefined {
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
