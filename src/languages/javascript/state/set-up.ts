// Makes a JavaScript test load the project's modules afresh, since nothing else reaches a module's own variables.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { SetUp } from '../../../contracts/module-state.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { groupBy } from '../../../project/collections.js';
import { collectIdentifiers, selectImports, withoutImports } from '../../common/tests/names.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { parse } from '../syntax.js';
import { isTypeScript, usesRequire } from '../tests/framework.js';
import { tryFinally, withBody } from '../tests/test-call.js';
import { indented, quote } from '../tests/write-code.js';
import { isAsync } from '../tree.js';

/** How a runner gives a test modules of its own. */
interface Reloading {
  /** The statement after which modules load again. */
  forget?: string;
  /** A function that `forget` calls. */
  support?: string;
  /** An expression for the module. */
  load(module: string): string;
}

const forgetModules = `function forgetModules() {
  for (const path of Object.keys(require.cache)) {
    if (!path.includes('node_modules')) delete require.cache[path];
  }
}`;
const loadsAfresh =
  /\b(resetModules|forgetModules|isolateModules\w*)\(|\brequire\.cache\b|\?\$\{performance\.now\(\)\}/;

export function setUp(test: TestCode, wanted: SetUp, dialect: Dialect): TestCode | undefined {
  if (loadsAfresh.test(test.code)) return test;
  const reloading = chooseReloading(wanted, dialect);
  const imports = test.imports.filter(({ module }) => wanted.modules.includes(module));
  if (!reloading || imports.length === 0) return undefined;
  const writeLoads = (code: string) =>
    writeImports(selectImports(collectIdentifiers(code), imports), reloading);

  const support = test.support.map((code) => withLoads(code, writeLoads(code)));
  if (!support.every((code) => code !== undefined)) return undefined;
  const { forget = '' } = reloading;
  const loading = withBody(test, (body) => {
    // Where files share their modules, the next one must not get the copy that this test has used.
    const rest = tryFinally(body, wanted.sharesProcess ? forget : '');
    return [forget, ...writeLoads(body), rest].filter(Boolean).join('\n');
  });
  if (loading.code === test.code && support.join() === test.support.join()) return undefined;
  if (reloading.support) support.push(reloading.support);
  return { ...loading, support, imports: withoutImports(test.imports, imports) };
}

function chooseReloading({ resets, modules, sharesProcess }: SetUp, dialect: Dialect): Reloading | undefined {
  const load = (module: string) =>
    usesRequire(dialect) ? `require(${quote(module)})` : `await import(${quote(module)})`;
  if (dialect.framework === 'vitest') return { forget: 'vi.resetModules();', load };
  if (dialect.framework === 'jest') return { forget: 'jest.resetModules();', load };

  // The other runners load one module again, but not what that imports. A second would still hold the first copy.
  const [only, ...others] = modules;
  if (!only || others.length > 0 || resets.some(({ places }) => places[0]?.module !== only))
    return usesRequire(dialect) && !sharesProcess
      ? { forget: 'forgetModules();', support: forgetModules, load }
      : undefined;
  if (usesRequire(dialect)) return { forget: `delete require.cache[require.resolve(${quote(only)})];`, load };
  // TypeScript that is compiled to `require` takes no query.
  if (isTypeScript(dialect) && dialect.modules === 'commonjs') return undefined;
  return { load: (module) => `await import(\`${module}?\${performance.now()}\`)` };
}

function writeImports(imports: Import[], { load }: Reloading): string[] {
  const isWhole = ({ name }: Import) => name === undefined;
  const writeName = ({ name, local }: Import) => (name === local ? local : `${name}: ${local}`);
  return [...groupBy(imports, ({ module }) => module)].flatMap(([module, group]) => {
    const named = group.filter((one) => !isWhole(one)).map(writeName);
    const bound = [
      ...group.filter(isWhole).map(({ local }) => local),
      ...(named.length > 0 ? [`{ ${named.join(', ')} }`] : []),
    ];
    return bound.map((names) => `const ${names} = ${load(module)};`);
  });
}

/** Support that uses the project's code must load it when it is called, as the `send` of a route's tests can. */
function withLoads(support: string, loads: string[]): string | undefined {
  if (loads.length === 0) return support;
  const [statement] = parse(support).statements;
  if (!statement || !ts.isFunctionDeclaration(statement) || !statement.body || !isAsync(statement))
    return undefined;
  return applySplices(support, [insertion(statement.body.getStart() + 1, `\n${indented(loads.join('\n'))}`)]);
}
