import { join, posix } from 'node:path';
import { type SourceContext, withLayer } from '../analyse/source-context.js';
import { isTestOutcome } from '../contracts/results.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { inFolder } from '../project/folders.js';
import { tracks } from '../project/git.js';
import { createValueMask } from '../project/secrets.js';
import { inFiles, runApart } from '../runners/try-out.js';
import { entriesOf } from '../sandbox/paths.js';
import { isDependencyFolder } from '../sandbox/view/dependencies.js';
import { type VariedSettings, varySettings } from './varied-settings.js';

const isDatabase = (name: string): boolean => /\.(db|sqlite3?|duckdb)$/i.test(name);
const mostDatabases = 20;

/**
 * Outside the sandbox a test meets the values of `.env` and the developer's own database, which native code or an
 * import opens unseen. So tests run once with stand-ins for both, and this says why each that notices is refused.
 */
export async function tryWithStandIns(
  context: SourceContext,
  tests: TestCode[],
): Promise<(string | undefined)[]> {
  if (tests.length === 0) return [];
  const { runEnvironment } = context;
  const code = codeAround(context);
  const databases = await localDatabases(context, code);
  const settings = varySettings(runEnvironment, code, 'all');
  const names = [...databases, ...settings.labels];
  const outcomes = names.length > 0 ? await runWithStandIns(context, tests, settings, databases) : undefined;
  if (outcomes) {
    // An error may be a validator's, which takes no made-up word for `MODE`.
    const stopped = tests.filter(({ name }) => !outcomes.has(name));
    const milder = varySettings(runEnvironment, code, 'private');
    if (milder.labels.length < settings.labels.length)
      for (const [name, outcome] of await runWithStandIns(context, stopped, milder, databases))
        outcomes.set(name, outcome);
  }
  const maskSecrets = createValueMask(runEnvironment.project);
  return tests.map((test) => {
    const text = JSON.stringify(test);
    if (maskSecrets(text) !== text) return 'it holds a secret';
    if (!outcomes || outcomes.get(test.name) === 'passed') return undefined;
    return `it depends on what only this machine has (${names.slice(0, 4).join(', or ')})`;
  });
}

/** By name. A test that ends in an error, or does not load, has no entry. */
async function runWithStandIns(
  context: SourceContext,
  tests: TestCode[],
  { layer, env }: VariedSettings,
  databases: string[],
): Promise<Map<string, 'passed' | 'failed'>> {
  const unreadable = databases.map((path) => [path, 'This is no database.\n'.repeat(50)] as const);
  const runEnvironment = withLayer(context.runEnvironment, new Map([...layer, ...unreadable]));
  const { results } = await runApart({ ...context, runEnvironment }, inFiles(context, tests), { env });
  const outcomes = new Map<string, 'passed' | 'failed'>();
  for (const { name, outcome } of results.flat().filter(isTestOutcome)) {
    if (outcome.status === 'passed') outcomes.set(name, 'passed');
    if (outcome.status === 'failed' && outcome.failure.kind === 'assertion') outcomes.set(name, 'failed');
  }
  return outcomes;
}

/** All that the tests load. */
function codeAround({ index, source, served }: SourceContext): string {
  const routers = [...(served?.values() ?? [])].flatMap(({ routes }) => routes.flatMap((one) => one.routers));
  const entries = new Set([source.path, ...routers.map(({ file }) => file)]);
  const loaded = new Set([...entries].flatMap((path) => [path, ...index.graph.dependencies(path)]));
  return [...loaded].map((path) => index.text(path) ?? '').join('\n');
}

/** Those that are there and those that the code would make. One that git tracks is the project's data. */
async function localDatabases(
  { runEnvironment: { project, toolchain } }: SourceContext,
  code: string,
): Promise<string[]> {
  const within = (folder: string, depth: number): string[] =>
    entriesOf(join(project.root, folder)).flatMap((entry) => {
      const path = inFolder(folder, entry.name);
      if (!entry.isDirectory()) return isDatabase(path) && !/thumbs\.db$/i.test(path) ? path : [];
      const isAside = entry.name.startsWith('.') || isDependencyFolder(join(project.root, path));
      return depth === 0 || isAside ? [] : within(path, depth - 1);
    });
  const named = Array.from(
    code.matchAll(
      /['"`](?:file:|sqlite[\w+]{0,20}:\/{3})?(?:\.\/)?([\w-]{1,80}\.(?:db|sqlite3?|duckdb))['"`]/g,
    ),
    ([, name = '']) => posix.join(toolchain.packageDir, name),
  );
  const paths = [...new Set([...named, ...within(toolchain.packageDir, 1)])].slice(0, mostDatabases);
  const tracked = await Promise.all(paths.map((path) => tracks(project.root, path)));
  return paths.filter((_, at) => !tracked[at]);
}
