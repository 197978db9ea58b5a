// Refuses tests that depend on the settings or the databases that only this machine has.

import { isAbsolute, join, posix } from 'node:path';
import { type SourceContext, withLayer } from '../analyse/source-context.js';
import { isTestOutcome } from '../contracts/results.js';
import type { RunEnvironment } from '../contracts/runner.js';
import type { EnvFile, Layer } from '../contracts/sandbox.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { inFolder, readFolder } from '../project/folders.js';
import { tracks } from '../project/git.js';
import { createValueMask } from '../project/secrets.js';
import { groupByFile, runInTrialFiles } from '../runners/try-out.js';
import { isDependencyFolder } from '../sandbox/view/dependencies.js';
import { parseValues, varyValues, viewNearestEnvFiles } from '../sandbox/view/env-files.js';
import { replaceValues } from '../sandbox/view/stand-in/file.js';
import { isLoopback } from '../sandbox/view/stand-in/harmless.js';

/** Windows' `Thumbs.db` is none. */
const databaseFile = /(?<!thumbs)\.db$|\.(sqlite3?|duckdb)$/i;
const mostDatabases = 20;
/** Such as `'app.db'` or `"sqlite:///./app.sqlite3"`. */
const quotedDatabase =
  /['"`](?:file:|sqlite[\w+]{0,20}:\/{3})?(?:\.\/)?([\w-]{1,80}\.(?:db|sqlite3?|duckdb))['"`]/g;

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
  const code = readLoadedCode(context);
  const databases = await findLocalDatabases(
    runEnvironment.project.root,
    runEnvironment.toolchain.packageDir,
    code,
  );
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
  const groups = groupByFile(context.syntax, tests);
  const { results } = await runInTrialFiles({ ...context, runEnvironment }, groups, { env });
  const outcomes = new Map<string, 'passed' | 'failed'>();
  for (const { name, outcome } of results.flat().filter(isTestOutcome)) {
    if (outcome.status === 'passed') outcomes.set(name, 'passed');
    if (outcome.status === 'failed' && outcome.failure.kind === 'assertion') outcomes.set(name, 'failed');
  }
  return outcomes;
}

/** All that the tests load. */
function readLoadedCode({
  index,
  source,
  served,
}: Pick<SourceContext, 'index' | 'source' | 'served'>): string {
  const routers = [...(served?.values() ?? [])].flatMap(({ routes }) => routes.flatMap((one) => one.routers));
  const entries = new Set([source.path, ...routers.map(({ file }) => file)]);
  const loaded = new Set([...entries].flatMap((path) => [path, ...index.graph.dependencies(path)]));
  return [...loaded].map((path) => index.text(path) ?? '').join('\n');
}

/** Those that are there and those that the code would make. One that git tracks is the project's data. */
async function findLocalDatabases(root: string, packageDir: string, code: string): Promise<string[]> {
  const listDatabases = (folder: string, depth: number): string[] =>
    readFolder(join(root, folder)).flatMap((entry) => {
      const path = inFolder(folder, entry.name);
      if (!entry.isDirectory()) return databaseFile.test(path) ? path : [];
      const isAside = entry.name.startsWith('.') || isDependencyFolder(join(root, path));
      return depth === 0 || isAside ? [] : listDatabases(path, depth - 1);
    });
  const named = Array.from(code.matchAll(quotedDatabase), ([, name = '']) => posix.join(packageDir, name));
  const paths = [...new Set([...named, ...listDatabases(packageDir, 1)])].slice(0, mostDatabases);
  const tracked = await Promise.all(paths.map((path) => tracks(root, path)));
  return paths.filter((_, at) => !tracked[at]);
}

/** Other values for the settings that only this machine has. */
interface VariedSettings {
  /** For code that reads a file itself. */
  layer: Layer;
  /** For code that gets them from the developer's shell, as under direnv. */
  env: Record<string, string>;
  /** Such as `API_KEY of .env`. */
  labels: string[];
}

const ownedByTools = /^(NODE_|PYTHON|GHOST_|LD_|(PATH|HOME|TMPDIR)$)/;

/**
 * Varies what is private, in the same shape. `all` also varies the plain words and numbers that `code` names,
 * which a validator may refuse. What git tracks is the same on every machine, and stays.
 */
function varySettings(
  { project, toolchain }: RunEnvironment,
  code: string,
  which: 'private' | 'all',
): VariedSettings {
  const files = viewNearestEnvFiles(project.root, toolchain.packageDir, project.variables.user);
  const named = findNames(code);
  const layer = new Map<string, string>();
  const env: Record<string, string> = {};
  const labels: string[] = [];
  // The nearest file comes last, and so wins.
  for (const file of files.filter(({ access }) => access === 'stand-in' || access === 'allowed').reverse()) {
    const varied = varyFile(file, which === 'all' ? named : new Set());
    const names = Object.keys(varied);
    const used = names.filter((name) => named.has(name.toUpperCase()));
    // A real secret may reach a test under a name that the code never spells.
    const counted = used.length === 0 && file.access === 'allowed' ? names : used;
    if (counted.length === 0) continue;
    labels.push(...counted.map((name) => `${name} of ${file.path}`));
    if (!file.path.startsWith('../')) layer.set(file.path, replaceValues(file.text, varied));
    for (const [name, value] of Object.entries(varied))
      if (counted.includes(name) && !value.includes('${')) env[name] = value;
  }
  return { layer, env, labels };
}

/** In capitals. Pydantic's settings name a variable in small letters. */
function findNames(code: string): Set<string> {
  return new Set(code.match(/\b[A-Z]\w+|\b\w+(?=: )/g)?.map((word) => word.toUpperCase()));
}

function varyFile(file: EnvFile, plainNames: Set<string>): Record<string, string> {
  const madeUp = varyValues(file);
  const varied: Record<string, string> = {};
  for (const [name, value] of Object.entries(parseValues(file.text))) {
    if (!value || ownedByTools.test(name)) continue;
    if (madeUp[name] !== value) varied[name] = madeUp[name] ?? '';
    else if (plainNames.has(name.toUpperCase())) varied[name] = varyPlainValue(name, value);
  }
  return varied;
}

/** A switch stays a switch, and an address goes on leading to its service. */
function varyPlainValue(name: string, value: string): string {
  const isAddress = isLoopback(value) || value.includes('://') || isAbsolute(value) || /PORT$/i.test(name);
  if (isAddress || /^(true|false|0|1)$/i.test(value)) return value;
  return /^\d+$/.test(value) ? '1234' : 'made-up';
}
