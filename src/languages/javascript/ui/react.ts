// The ways to mount a React component, a hook and a Zustand store.
import type { Import } from '../../../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../../../contracts/code-model.js';
import type { Scene, UiContext } from '../../../contracts/ui.js';
import type { Value } from '../../../contracts/values.js';
import { isTypeScript, namedImport } from '../tests/framework.js';
import { writer } from '../values/write.js';
import { readCode, readReachedCode } from './read-subject.js';
import { type Staging, writeArguments } from './staging.js';
import { findHelpers, type Helper, listTests, reachAsTestsDo } from './test-support.js';

export const fromTestingLibrary = (name: string): Import => namedImport('@testing-library/react', name);
const createElement = namedImport('react', 'createElement');

/** `renderApp`, `customRender`, but not `renderHookWithStore`. */
const renderHelper = /^(custom)?render(?!.*hook)/i;
const usesQueries = /\buse(Infinite|Suspense)?(Query|Queries|QueryClient|Mutation)\b/;
const usesRouter = /\buse(Navigate|Location|Params|SearchParams)\b|<(Nav|Router)?Link\b|<Navigate\b/;
/** `queryClient.invalidateQueries(` */
const changesCache = /(?<=\.)(invalidateQueries|refetchQueries|removeQueries|setQueryData)(?=\()/g;

/** What Testing Library's `wrapper` option is given. */
interface Wrapper extends Pick<Staging, 'imports' | 'spies'> {
  setup: string[];
  reference: string;
}

/** With nothing around it, then through the project's own helper, then inside a provider. */
export function listComponentStagings(context: UiContext, symbol: CodeSymbol, reference: string): Staging[] {
  const element = chooseElementWriter(context, symbol, reference);
  const withWrapper = (wrapper?: Wrapper): Staging => ({
    isReact: true,
    imports: [fromTestingLibrary('render'), ...element.imports, ...(wrapper?.imports ?? [])],
    write: ([props]) => [
      ...(wrapper?.setup ?? []),
      `render(${element.write(props)}${writeOption(wrapper)});`,
    ],
  });
  const throughHelper = (helper: Helper): Staging => ({
    isReact: true,
    usesHelper: true,
    imports: [...helper.imports, createElement],
    blank: callHelper(helper, 'createElement(() => null)'),
    write: ([props]) => [callHelper(helper, element.write(props))],
  });
  return [
    withWrapper(),
    ...findRenderHelpers(context, symbol).map(throughHelper),
    ...listWrappers(context, symbol).map(withWrapper),
  ];
}

/** The project's helper comes last, since it takes a component of the test's own to hold the hook. */
export function listHookStagings(context: UiContext, symbol: CodeSymbol, reference: string): Staging[] {
  const common = { isReact: true, root: 'result.current' };
  const writeCall = (given: Scene['arguments']) => `${reference}(${writeArguments(given)})`;
  const withWrapper = (wrapper?: Wrapper): Staging => ({
    ...common,
    imports: [fromTestingLibrary('renderHook'), ...(wrapper?.imports ?? [])],
    spies: wrapper?.spies,
    write: (given) => [
      ...(wrapper?.setup ?? []),
      `const { result } = renderHook(() => ${writeCall(given)}${writeOption(wrapper)});`,
    ],
  });
  const throughHookHelper = (helper: Helper): Staging => ({
    ...common,
    usesHelper: true,
    imports: helper.imports,
    write: (given) => [`const { result } = ${callHelper(helper, `() => ${writeCall(given)}`)}`],
  });
  const consumer = chooseElementWriter(context, symbol, 'Consumer');
  const type = isTypeScript(context.placement.dialect)
    ? ` as { current: ReturnType<typeof ${reference}> }`
    : '';
  const throughHelper = (helper: Helper): Staging => ({
    ...common,
    usesHelper: true,
    imports: [...helper.imports, ...consumer.imports],
    write: (given) => [
      `const result = {}${type};`,
      `function Consumer() {\n  result.current = ${writeCall(given)};\n  return null;\n}`,
      callHelper(helper, consumer.write(undefined)),
    ],
  });
  return [
    withWrapper(),
    ...findHelpers(context, symbol.file, /^(custom)?render.*hook/i)
      .slice(0, 1)
      .map(throughHookHelper),
    ...listWrappers(context, symbol).map(withWrapper),
    ...findRenderHelpers(context, symbol).map(throughHelper),
  ];
}

export function listZustandStagings(reference: string): Staging[] {
  const root = `${reference}.getState()`;
  const kept = { save: `const firstState = ${root};`, restore: `${reference}.setState(firstState, true)` };
  return [{ imports: [], root, kept, write: () => [] }];
}

function findRenderHelpers(context: UiContext, { file }: CodeSymbol): Helper[] {
  const helpers = findHelpers(context, file, renderHelper);
  return helpers.filter(({ symbol }) => symbol.parameters.length > 0).slice(0, 2);
}

function callHelper({ symbol, reference }: Helper, argument: string): string {
  return `${symbol.async ? 'await ' : ''}${reference}(${argument});`;
}

function writeOption(wrapper: Wrapper | undefined): string {
  if (!wrapper) return '';
  return wrapper.reference === 'wrapper' ? ', { wrapper }' : `, { wrapper: ${wrapper.reference} }`;
}

/** The providers that the code may need: the project's own, then those of the libraries that it uses. */
function listWrappers(context: UiContext, symbol: CodeSymbol): Wrapper[] {
  const reachedFiles = new Set(context.listReached(symbol).map(({ file }) => file));
  const files = context.files().filter(({ path }) => reachedFiles.has(path));
  const providers = files
    .flatMap(({ symbols }) => symbols)
    .filter((one) => one !== symbol && /^[A-Z]\w*Provider$/.test(one.name))
    .flatMap((provider) => reachAsTestsDo(context, provider) ?? []);
  const helpers = findHelpers(context, symbol.file, /^(?!create|make|get|render).*(wrapper|providers?)$/i);
  const wrappers: Wrapper[] = [...providers, ...helpers]
    .slice(0, 3)
    .map(({ imports, reference }) => ({ imports, reference, setup: [] }));

  const code = readReachedCode(context, symbol);
  const queries = findImported(files, /^(@tanstack\/)?react-query$/);
  if (queries && usesQueries.test(code)) wrappers.push(provideQueries(context, symbol, queries));
  const router = findImported(files, /^react-router(-dom)?$/);
  if (router && usesRouter.test(code))
    wrappers.push({ imports: [namedImport(router, 'MemoryRouter')], reference: 'MemoryRouter', setup: [] });
  return wrappers;
}

function findImported(files: FileModel[], module: RegExp): string | undefined {
  return files.flatMap(({ imports }) => imports).find(({ specifier }) => module.test(specifier))?.specifier;
}

function provideQueries(context: UiContext, symbol: CodeSymbol, module: string): Wrapper {
  const methods = new Set(readCode(context, symbol).match(changesCache));
  const mocks = context.placement.dialect.framework === 'jest' ? 'jest' : 'vi';
  return {
    imports: [namedImport(module, 'QueryClient'), namedImport(module, 'QueryClientProvider'), createElement],
    setup: ['const client = new QueryClient();'],
    reference: '({ children }) => createElement(QueryClientProvider, { client }, children)',
    spies: new Map([...methods].map((name) => [name, `const ${name} = ${mocks}.spyOn(client, '${name}');`])),
  };
}

/** JSX, where the test file can hold it without importing React for that. */
function chooseElementWriter(context: UiContext, { file }: CodeSymbol, reference: string) {
  const importsReact = ({ imports }: FileModel) =>
    imports.some(({ bindings }) => bindings.some(({ local }) => local === 'React'));
  const withJsx = [
    ...listTests(context, file),
    ...context.files().filter(({ path }) => path === file),
  ].filter(({ path }) => path.endsWith('x'));
  const takesJsx =
    context.placement.dialect.extension.endsWith('x') &&
    /^[A-Z]/.test(reference) &&
    !withJsx.every(importsReact);
  if (takesJsx) return { imports: [], write: (props?: Value) => writeJsx(reference, props) };
  const write = (props?: Value) =>
    `createElement(${reference}${props?.kind === 'map' && props.entries.length > 0 ? `, ${writer.write(props)}` : ''})`;
  return { imports: [createElement], write };
}

function writeJsx(reference: string, props: Value | undefined): string {
  const entries = props?.kind === 'map' ? props.entries : [];
  const named = entries.map(([key, value]) => ({ name: key.kind === 'string' ? key.value : '', value }));
  const children = named.find(({ name }) => name === 'children')?.value;
  const attributes = named
    .filter(({ name }) => name !== 'children')
    .map(({ name, value }) => writeAttribute(name, value));
  const opening = [reference, ...attributes].join(' ');
  if (!children) return `<${opening} />`;
  return `<${opening}>${readPlainText(children) || `{${writer.write(children)}}`}</${reference}>`;
}

function writeAttribute(name: string, value: Value): string {
  if (value.kind === 'boolean' && value.value) return name;
  const text = readPlainText(value);
  return text === undefined ? `${name}={${writer.write(value)}}` : `${name}="${text}"`;
}

function readPlainText(value: Value): string | undefined {
  return value.kind === 'string' && /^[\w .,!@:/-]*$/.test(value.value) ? value.value : undefined;
}
