// Decides which of the reads that a watched run saw a test must pin, and puts them in words.
import { posix } from 'node:path';
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Candidate } from '../../contracts/generator.js';
import type { Read } from '../../contracts/reads.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { buildCallTree, listTransitiveUses } from '../../graph/callees.js';
import { isTrial } from '../../project/ghost-files.js';
import { hasServices } from '../../project/grants.js';
import { isSecretName } from '../../project/secrets.js';
import { type StoredRead, StoredReads } from './stored.js';

const setByRunner = /^(GHOST_|PYTEST_|VITEST|JEST_|NODE_TEST_|DJANGO_SETTINGS_MODULE$)/;
/** They say where a service is, which each machine must be free to do. */
const connection =
  /(^|_)(DB|DATABASES?|PG|POSTGRES(QL)?|MYSQL|REDIS|MONGO(DB)?|SQLALCHEMY)(_|$)|^PG(HOST|PORT|USER|PASSWORD|DATABASE)$/;
/** Those of them that only tune a client, such as `DB_POOL_SIZE` and `REDIS_TTL`, but not `DB_CATALOG`. */
const tuning =
  /(SIZE|TIMEOUT|RETRIES|(^|_)(TTL|LIMIT|MAX|MIN|ECHO|DEBUG|LOG(GING)?|PREFIX|ENABLED|SECONDS|MS))(_|$)/;
/** Whatever else its name holds, as in `LOG_DB_URL`, it says where to connect or as whom. */
const partOfAddress = /(^|_)(URL|URI|DSN|HOST(NAME)?|PORT|NAME|PATH|USER(NAME)?|PASS(WORD)?)$/;
/** `vi.resetModules()`, `importlib.reload(shop)`, or an import with a query that is new each time. */
const loadsAgain = /(reset|isolate|forget)Modules|reload\(|require\.cache|import\(`[^`]*\?\$\{/;
/** The start of `test('…', …)` or `test.each(…)`. */
const callsRunner = /^\s*test\b/;
const cached = /^(functools\.)?(lru_)?cache\b/;

/** `own` are the test's reads, and `stored` those of the modules' imports. */
export function findUnpinned(
  context: SourceContext,
  { symbol, test, storesRows }: Pick<Candidate, 'symbol' | 'test' | 'storesRows'>,
  own: Read[],
  stored: Read[],
): Read[] {
  const { index, served } = context;
  const storedReads = new StoredReads(
    index,
    stored.filter((read) => canDecide(context, read)),
  );
  const holdsVariable = (setting: string) =>
    storedReads.findBehindSetting(setting).some((read) => !isAddress(read));
  const direct = own
    .filter((read) => canDecide(context, read) || isPinnableAddress(context, test, read))
    .filter(({ kind, name }) => kind !== 'setting' || holdsVariable(name))
    .filter((read) => !served?.get(symbol.name)?.isMounted || canShowWhenMounted(context, read))
    .filter((read) => !storesRows || read.kind !== 'clock' || mayDecideScenario(context, symbol, read));
  const constants = storedReads
    .findUsed(symbol)
    // An engine or a pool that was made from an address takes no pin, and the constant `DB_HOST` does.
    .filter(({ read, name }) => !isAddress(read) || name?.split('.').at(-1) === read.name)
    .filter((used) => !isReplaced(context, test, used))
    .map((used) => toConstant(context, used));
  // A route's test expects its status, and of its body what was the same twice. No id, key or address shows in either.
  const isOpaque = (read: Read) => read.kind === 'id' || isSecretName(read.name) || isAddress(read);
  // But a route that finds no address here would find someone's real one in their shell.
  const isUnsetAddress = (read: Read) =>
    read.kind === 'variable' && read.value === undefined && isAddress(read);
  // So does a test of stored rows, where a pinned id would also be taken on the second run.
  const hidesThem = storesRows || Boolean(served?.get(symbol.name)?.routes.length);
  return [...direct, ...constants].filter((read) => !hidesThem || !isOpaque(read) || isUnsetAddress(read));
}

/** Any other read of the clock stamps a row or checks a token, and the test's fixtures make the same ones. */
function mayDecideScenario({ index, served }: SourceContext, symbol: CodeSymbol, { file }: Read): boolean {
  if (served?.has(symbol.name)) return file === symbol.file;
  return buildCallTree(index.graph, symbol).some((called) => called.symbol.file === file);
}

/** Not a random id, which such a test leaves out, nor what the project's render helper and its factories read. */
function canShowWhenMounted({ index, source }: SourceContext, { kind, name, file }: Read): boolean {
  if (kind === 'id' || (kind === 'chance' && name !== 'Math.random')) return false;
  return isTrial(file) || file === source.path || index.graph.dependencies(source.path).includes(file);
}

/** A cached function reads only for the first test that calls it, and a pin would outlast that test. */
export function findCachedReads(
  context: SourceContext,
  { symbol }: Pick<Candidate, 'symbol'>,
  all: Read[],
): Read[] {
  const { index } = context;
  const deciding = all.filter((read) => canDecide(context, read));
  if (deciding.length === 0) return [];
  return listTransitiveUses(index.graph, symbol).flatMap((used) => {
    if (used.kind !== 'function' || !used.annotations?.some((one) => cached.test(one))) return [];
    const code = index.text(used.file)?.slice(used.span.start, used.span.end) ?? '';
    const reads = deciding.filter(
      ({ file, name }) => file === used.file && code.includes(name.replace(/.*\./, '')),
    );
    return reads.map(({ name, file }): Read => ({ kind: 'constant', name, file }));
  });
}

/** The variables that hold keys, which a library may sign or encrypt with. */
export function listKeys(context: SourceContext, reads: Read[]): string[] {
  const names = reads
    .filter((read) => (read.kind === 'variable' || read.kind === 'constant') && canDecide(context, read))
    .map(({ name }) => name);
  return [...new Set(names)].filter(isSecretName);
}

export function describeRead({ kind, name, file }: Read): string {
  const where = isTrial(file) ? '' : ` in ${file}`;
  const what = {
    clock: `the clock (${name})`,
    zone: `the time zone (${name})`,
    chance: `chance (${name})`,
    id: `a random id (${name})`,
    locale: `the locale (${name})`,
    variable: `the variable ${name}`,
    environment: `the names of all variables (${name})`,
    setting: `the setting ${name} (from a variable)`,
    constant: `a value that was kept from ${name}`,
  };
  return `it reads ${what[kind]}${where}`;
}

function canDecide(context: SourceContext, read: Read): boolean {
  const { kind, value } = read;
  if (!isReadByProject(context, read)) return false;
  if (!['variable', 'setting', 'constant'].includes(kind) || !isAddress(read)) return true;
  // The test passes with no address and no service. With the `DB_PATH` of someone's shell, it would meet real data.
  return kind === 'variable' && value === undefined && !hasServices(context.runEnvironment.project);
}

/** A variable that the code reads while the test runs, and by which the test reaches no service. */
function isPinnableAddress(context: SourceContext, test: TestCode, read: Read): boolean {
  const { kind, name, value } = read;
  if (kind !== 'variable' || !isReadByProject(context, read)) return false;
  if (!hasServices(context.runEnvironment.project)) return true;
  if (tuning.test(name) && !partOfAddress.test(name)) return true;
  return value !== undefined && value.length > 3 && holdsValue(test, value);
}

/** As whole words, and not in the test's head: a database is often named `test`. */
function holdsValue({ code, name }: TestCode, value: string): boolean {
  const spaceWords = (text: string) => ` ${text} `.replace(/\W+/g, ' ');
  const rest = code.replace(name, '').replace(callsRunner, '');
  return rest.includes(value) && spaceWords(rest).includes(spaceWords(value));
}

function isReadByProject({ index, runEnvironment }: SourceContext, { kind, name, file }: Read): boolean {
  // A test looks at a variable to put it back later. The person's fixtures are theirs to vouch for.
  if (isTrial(file)) return !['variable', 'environment', 'id'].includes(kind);
  if (index.graph.file(file)?.test) return false;
  return (
    !setByRunner.test(name) &&
    !runEnvironment.project.config.services.some(({ url_from }) => url_from === name)
  );
}

function isAddress({ name }: Read): boolean {
  return connection.test(name);
}

/** The test patches the constant, sets the variable before it loads the module, or mocks that module. */
function isReplaced({ syntax }: SourceContext, test: TestCode, { read, name }: StoredRead): boolean {
  const code = [test.code, ...test.support].join('\n');
  const ownName = name?.split('.').at(-1);
  if (
    ownName &&
    [`.${ownName}"`, `.${ownName}'`, `, "${ownName}"`, `, '${ownName}'`].some((one) => code.includes(one))
  )
    return true;
  if (loadsAgain.test(code) && code.includes(read.name)) return true;
  return syntax.listAmbientSupport(test).some((mock) => mock.includes(`/${posix.parse(read.file).name}`));
}

function toConstant({ index, runEnvironment }: SourceContext, { read, file, name }: StoredRead): Read {
  const model = index.graph.file(file);
  const isReachable = name && !/^(self|cls|this)\b/.test(name);
  const module = model && isReachable ? runEnvironment.toolchain.place?.(model).module : undefined;
  return { kind: 'constant', name: read.name, file, target: module && `${module}:${name}`, held: read };
}
