// Learns the habits, fixtures, factories and mocks of the person's tests.
import type { CodeIndex } from '../analyse/code-index.js';
import type { SourceContext } from '../analyse/source-context.js';
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { ConventionSyntax } from '../contracts/conventions.js';
import type { Habits } from '../contracts/test-syntax.js';
import { commonest, groupBy } from '../project/collections.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import { shortHash } from '../project/hash.js';
import { buildId } from '../project/shipped.js';
import { type Conventions, conventionRecords, type SupportSymbol } from '../state/conventions.js';

const mostRead = 40;
const mostOffered = 30;
/** Such as `test_cart.py`, `cart.spec.ts` or `__tests__/cart.js`, but not `test_utils.py`. */
const testFileName =
  /(^|\/)(tests?[._-](?!util|helper|setup)[^/]*|[^/]*[._-](test|spec)s?\.\w+|__tests__\/[^/]*)$/;
/** Such as `makeUser`, `an_order` or `UserFactory`. */
const factoryName = /^(make|create|build|fake|mock|stub|given|an?)(_|[A-Z])|(Factory|Builder|_factory)$/;

const learnt = new WeakMap<SourceContext['placement'], Promise<Conventions>>();

/** Those of the source file's package. They are read again when one of the files that they came from has changed. */
export function learnConventions(context: SourceContext): Promise<Conventions> {
  const found = learnt.get(context.placement) ?? refresh(context);
  learnt.set(context.placement, found);
  return found;
}

async function refresh({
  index,
  language,
  runEnvironment: { project, toolchain },
}: SourceContext): Promise<Conventions> {
  const theirs = index.graph
    .files()
    .filter(({ path, test, language: id }) => test && id === language.id && !mayBeGhosts(path));
  const own = theirs.filter(({ path }) =>
    path.startsWith(toolchain.packageDir && `${toolchain.packageDir}/`),
  );
  // A package with no tests yet follows the rest of the repository, but cannot use its fixtures.
  const tests = spread((own.length > 0 ? own : theirs).filter(({ path }) => testFileName.test(path)));
  const others = spread(own.filter(({ path }) => !testFileName.test(path)));
  const support = others.filter(({ path }) => !index.scope.private(path));
  const key = shortHash(language.id, toolchain.packageDir);
  const stamp = shortHash(
    buildId(),
    ...[...tests, ...support].flatMap(({ path }) => [path, index.text(path) ?? '']),
  );
  const cached = await conventionRecords.read(project.root, key);
  if (cached?.stamp === stamp) return cached;
  const conventions = { stamp, ...learn(index, await language.conventions?.(), tests, support) };
  // It is only a cache.
  await conventionRecords.write(project.root, key, conventions).catch(() => {});
  return conventions;
}

function spread(files: FileModel[]): FileModel[] {
  return files.filter((_, at) => at % Math.ceil(files.length / mostRead) === 0);
}

function learn(
  index: CodeIndex,
  syntax: ConventionSyntax | undefined,
  tests: FileModel[],
  support: FileModel[],
): Omit<Conventions, 'stamp'> {
  const read = (path: string) => index.text(path) ?? '';
  const votes = tests.flatMap(({ path }) => Object.entries(syntax?.readHabits(path, read(path)) ?? {}));
  const habits: Habits = {};
  for (const [topic, cast] of groupBy(votes, ([topic]) => topic))
    habits[topic] = commonest(cast.map(([, vote]) => vote)) ?? '';
  const shown = tests.filter(({ path }) => !index.scope.private(path));
  const mocked = shown.flatMap(({ path }) => [...new Set(syntax?.listMocks(read(path)))]);
  const mocks = [...groupBy(mocked, (name) => name)]
    .filter(([, users]) => users.length >= Math.min(2, shown.length))
    .sort(([, a], [, b]) => b.length - a.length);
  const offered = support.flatMap(({ symbols }) => symbols.filter(({ parent, access }) => !parent && access));
  const isFixture = (symbol: CodeSymbol) =>
    syntax?.isFixture(symbol, read(symbol.file).slice(symbol.span.start, symbol.span.end));
  return {
    files: tests.length,
    habits,
    fixtures: offered.filter(isFixture).slice(0, mostOffered).map(summarise),
    factories: offered
      .filter((one) => factoryName.test(one.name) && !isFixture(one))
      .slice(0, mostOffered)
      .map(summarise),
    mocks: mocks.slice(0, 8).map(([name]) => name),
  };
}

function summarise({ file, name, signature, docs }: CodeSymbol): SupportSymbol {
  return { file, name, summary: [signature, docs.split('\n')[0]].filter(Boolean).join(' - ').slice(0, 200) };
}
