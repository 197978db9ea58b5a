// The ways to mount a Vue composable and a Pinia store.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Scene, UiContext } from '../../../contracts/ui.js';
import { isTypeScript, namedImport } from '../tests/framework.js';
import { hasDependency } from '../web/names.js';
import { readReachedCode } from './read-subject.js';
import { type Staging, writeArguments } from './staging.js';
import { findHelpers } from './test-support.js';

/** Outside a component these only warn, and do nothing. */
const needsComponent = /\b(on(Before)?Mount(ed)?|inject|useRouter?|getCurrentInstance)\s*[<(]/;
const activatePinia = 'setActivePinia(createPinia());';
const piniaImports = [namedImport('pinia', 'createPinia'), namedImport('pinia', 'setActivePinia')];

export function listComposableStagings(context: UiContext, symbol: CodeSymbol, reference: string): Staging[] {
  const inComponent = listInComponent(context, symbol, reference, 'result');
  if (needsComponent.test(readReachedCode(context, symbol))) return inComponent;
  const write = (given: Scene['arguments']) => [`const result = ${reference}(${writeArguments(given)});`];
  const stagings: Staging[] = [{ imports: [], root: 'result', write }];
  if (hasDependency(context.root, symbol.file, 'pinia'))
    stagings.push({
      imports: piniaImports,
      root: 'result',
      write: (given) => [activatePinia, ...write(given)],
    });
  return [...stagings, ...inComponent];
}

export function listPiniaStagings(context: UiContext, symbol: CodeSymbol, reference: string): Staging[] {
  return [
    { imports: piniaImports, root: 'store', write: () => [activatePinia, `const store = ${reference}();`] },
    ...listInComponent(context, symbol, reference, 'store'),
  ];
}

/** In the `setup` of a component that shows nothing, with the plugins that the project's tests give theirs. */
function listInComponent(context: UiContext, symbol: CodeSymbol, reference: string, root: string): Staging[] {
  const mount = [namedImport('@testing-library/vue', 'render'), namedImport('@vue/test-utils', 'mount')].find(
    ({ module }) => hasDependency(context.root, symbol.file, module),
  );
  const type = isTypeScript(context.placement.dialect) ? `!: ReturnType<typeof ${reference}>` : '';
  const toStaging = (imports: Staging['imports'], start: (component: string) => string): Staging => ({
    imports,
    root,
    write: (given) => [
      `let ${root}${type};`,
      start(
        `{\n  setup() {\n    ${root} = ${reference}(${writeArguments(given)});\n    return () => null;\n  },\n}`,
      ),
    ],
  });
  const plain = toStaging(
    [namedImport('vue', 'createApp')],
    (component) => `createApp(${component}).mount(document.createElement('div'));`,
  );
  const [options] = findHelpers(context, symbol.file, /^(get|create)?(render|mount(ing)?)Options$/i);
  if (!mount || !options) return [plain];
  const withOptions = (component: string) => `${mount.local}(${component}, ${options.reference}());`;
  return [toStaging([mount, ...options.imports], withOptions), plain];
}
