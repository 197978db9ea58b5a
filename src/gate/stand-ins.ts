import { join, posix } from 'node:path';
import type { TestCode } from '../languages/contract/test-syntax.js';
import { inFolder } from '../project/folders.js';
import { tracks } from '../project/git.js';
import { readDotenv } from '../project/load.js';
import { isTestOutcome } from '../run/outcome.js';
import { type Site, withLayer } from '../run/site.js';
import { inFiles, runApart } from '../run/try-out.js';
import { entriesOf } from '../sandbox/paths.js';
import { isDependencyFolder } from '../sandbox/view/dependencies.js';

const isDatabase = (name: string): boolean => /\.(db|sqlite3?|duckdb)$/i.test(name);
const mostDatabases = 20;

/**
 * Outside the sandbox a test meets the values of `.env` and the developer's own database, which native code or an
 * import opens unseen. So tests run once with stand-ins for both, and this says why each that notices is refused.
 */
export async function tryWithStandIns(site: Site, tests: TestCode[]): Promise<(string | undefined)[]> {
  if (tests.length === 0) return [];
  const code = codeAround(site);
  const [env, databases] = await Promise.all([madeUpVariables(site, code), localDatabases(site, code)]);
  const names = [...databases, ...Object.keys(env).map((name) => `${name} of .env`)];
  if (names.length === 0) return tests.map(() => undefined);
  const layer = new Map(databases.map((path) => [path, 'This is no database.\n'.repeat(50)]));
  const { results } = await runApart(
    { ...site, workplace: withLayer(site.workplace, layer) },
    inFiles(site, tests),
    { env },
  );
  const passed = new Set(
    results
      .flat()
      .filter(isTestOutcome)
      .flatMap(({ name, outcome }) => (outcome.status === 'passed' ? name : [])),
  );
  const refusal = `it depends on what only this machine has (${names.slice(0, 4).join(', or ')})`;
  return tests.map(({ name }) => (passed.has(name) ? undefined : refusal));
}

/** All that the tests load. */
function codeAround({ index, source, served }: Site): string {
  const routers = [...(served?.values() ?? [])].flatMap(({ routes }) => routes.flatMap((one) => one.routers));
  const entries = new Set([source.path, ...routers.map(({ file }) => file)]);
  const loaded = new Set([...entries].flatMap((path) => [path, ...index.graph.dependencies(path)]));
  return [...loaded].map((path) => index.text(path) ?? '').join('\n');
}

/** No real value enters the sandbox, but a switch stays a switch and a number a number. */
async function madeUpVariables({ workplace: { project, toolchain } }: Site, code: string) {
  const near =
    toolchain.packageDir && (await readDotenv(join(project.root, toolchain.packageDir, '.env'), []));
  const given = Object.entries({ ...project.variables.dotenv, ...near });
  if (given.length === 0) return {};
  // Pydantic's settings name a variable in small letters.
  const words = new Set(code.match(/\b[A-Z]\w+|\b\w+(?=: )/g)?.map((word) => word.toUpperCase()));
  const standIn = (value: string) =>
    /^(true|false|0|1)$/i.exec(value)?.[0] ?? (/^\d+$/.test(value) ? '1234' : 'made-up');
  return Object.fromEntries(
    given.flatMap(([name, value]) =>
      value && words.has(name.toUpperCase()) && !/^(NODE_|PYTHON|GHOST_|LD_|(PATH|HOME|TMPDIR)$)/.test(name)
        ? [[name, standIn(value)]]
        : [],
    ),
  );
}

/** Those that are there and those that the code would make. One that git tracks is the project's data. */
async function localDatabases({ workplace: { project, toolchain } }: Site, code: string): Promise<string[]> {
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
