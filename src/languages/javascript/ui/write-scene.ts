// Writes a scene as a probe, which reports what it sees, and as the test that checks it.
import type { Import } from '../../../contracts/cases.js';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import {
  type Check,
  type Mount,
  type Needs,
  type Phase,
  type Scene,
  type Step,
  sightMark,
  spyLabel,
  type UiContext,
} from '../../../contracts/ui.js';
import { flattenValues } from '../../../contracts/values.js';
import { shipped } from '../../../project/shipped.js';
import { collectIdentifiers, distinctImports } from '../../common/tests/names.js';
import { defaultImport, namedImport } from '../tests/framework.js';
import { block, quote } from '../tests/write-code.js';
import { hasDependency } from '../web/names.js';
import { literal, writeTestCode } from '../web/write.js';
import { fromTestingLibrary } from './react.js';
import { readReachedCode } from './read-subject.js';
import { type Staging, writeArguments } from './staging.js';
import { findServer, hasDomMatchers } from './test-support.js';
import { noTransport, onFetch, onOwnHandlers, onServer, type Request, type Transport } from './transport.js';
import { type CheckContext, writeCheck, writeQuery } from './write-checks.js';

/** Under jest, `process` is a copy, and its `module` loads through jest. */
const realRequire =
  "process.getBuiltinModule('vm').runInThisContext('process').getBuiltinModule('module').createRequire";

/** `imports` bring the subject into scope. */
export function toMount(context: UiContext, symbol: CodeSymbol, imports: Import[], staging: Staging): Mount {
  const writer = new SceneWriter(context, symbol, imports, staging);
  const { blank } = staging;
  const blankWriter =
    blank && new SceneWriter(context, symbol, imports, { ...staging, write: () => [blank] });
  return {
    blankProbe: blankWriter ? blankWriter.writeProbe({ arguments: [], steps: [], answer: null }) : undefined,
    canCheck: (checks) => writer.canCheck(checks),
    isSlow: Boolean(staging.usesHelper),
    writeProbe: (scene) => writer.writeProbe(scene),
    writeTest: (title, scene, phases, needs) => writer.writeTest(title, scene, phases, needs),
  };
}

class SceneWriter {
  private readonly mocks: string;
  private readonly transport: Transport;
  private readonly hasUserEvent: boolean;
  private readonly hasDomMatchers: boolean;
  /** msw and the project's set-up write there too. */
  private readonly usesStorage: boolean;
  /** A test gets those that it names. */
  private readonly offered: Import[];

  constructor(
    context: UiContext,
    symbol: CodeSymbol,
    imports: Import[],
    private readonly staging: Staging,
  ) {
    const { dialect } = context.placement;
    const { file } = symbol;
    this.usesStorage = /storage|persist/i.test(readReachedCode(context, symbol));
    this.mocks = dialect.framework === 'jest' ? 'jest' : 'vi';
    this.transport = this.chooseTransport(context, file);
    this.hasUserEvent = hasDependency(context.root, file, '@testing-library/user-event');
    this.hasDomMatchers = hasDomMatchers(context, file);
    const library = ['act', 'cleanup', 'fireEvent', 'screen', 'waitFor'].map(fromTestingLibrary);
    this.offered = [
      ...(staging.isReact ? library : [namedImport('@testing-library/vue', 'waitFor')]),
      defaultImport('@testing-library/user-event', 'userEvent', dialect),
      namedImport('vitest', 'onTestFinished'),
      ...this.transport.imports,
      ...staging.imports,
      ...imports,
    ];
  }

  writeProbe(scene: Scene): TestCode {
    const { root, isReact, kept, spies = new Map() } = this.staging;
    const tools = [
      `mark: ${quote(sightMark)}`,
      `answer: ${literal(scene.answer)}`,
      ...this.transport.probeOptions,
      ...(isReact ? ['act', 'cleanup'] : []),
      ...(root ? [] : ['screen']),
    ];
    const watched = `{ ${[...listSpies(scene), ...spies.keys()].join(', ')} }`;
    const play = [
      ...(kept ? [kept.save, `ghostWatcher.onStop = () => ${kept.restore};`] : []),
      ...this.writeMounting(scene),
      ...spies.values(),
      `await ghostWatcher.mounted(${watched}${root ? `, () => ${root}` : ''});`,
      ...scene.steps.flatMap((step) =>
        step.action.kind === 'call'
          ? [`await ghostWatcher.call(() => ${this.writeStep(step)});`]
          : [`${this.writeStep(step)};`, 'await ghostWatcher.settle();'],
      ),
    ];
    const path = quote(shipped('runners/node/probes/ui/watch-scene.cjs'));
    return this.toTest('probe', scene, [
      `const ghostProbe = ${realRequire}(${path})(${path});`,
      `await ghostProbe.watchScene(globalThis, { ${tools.join(', ')} }, async (ghostWatcher) => ${block(play)});`,
    ]);
  }

  writeTest(title: string, scene: Scene, phases: Phase[], needs: Needs): TestCode {
    const requests = (phases.at(-1)?.sight.facts ?? []).filter((fact) => fact.kind === 'request');
    const checked = this.chooseRequest(phases.at(-1)?.checks ?? []);
    const answering = requests.length > 0 ? this.transport.answer(requests, checked?.request) : [];
    const context: CheckContext = {
      root: this.staging.root ?? '',
      hasDomMatchers: this.hasDomMatchers,
      body: answering.length > 0 ? scene.answer : undefined,
    };
    const played = phases.flatMap((phase, at) => {
      const request = at === phases.length - 1 ? checked : undefined;
      return this.writePhase(phase, scene.steps[at - 1], context, request);
    });
    const named = collectIdentifiers(...played);
    const { kept } = this.staging;
    const restoring = [
      // jest always has the `afterEach` by which Testing Library unmounts.
      needs.needsUnmount && this.mocks === 'vi' && 'cleanup()',
      needs.needsEmptyStorage && this.usesStorage && 'localStorage.clear()',
      answering.length > 0 && this.transport.restore,
      kept?.restore,
    ].filter((expression) => typeof expression === 'string');
    const statements = [
      ...(answering.length > 0 ? [`const body = ${literal(scene.answer)};`, ...answering] : []),
      ...this.writeMounting(scene),
      ...[...(this.staging.spies ?? [])].filter(([name]) => named.has(name)).map(([, made]) => made),
      ...played,
    ];
    return this.toTest(title, scene, [
      ...(kept ? [kept.save] : []),
      ...this.withRestoring(statements, restoring),
    ]);
  }

  canCheck(checks: Check[]): boolean {
    return checks.some(({ fact }) => fact.kind !== 'request') || this.chooseRequest(checks) !== undefined;
  }

  /** So that the next test finds things as this one did. */
  private withRestoring(statements: string[], restoring: string[]): string[] {
    if (this.mocks === 'vi') {
      const hooks = restoring.map(
        (one) => `onTestFinished(${one === 'cleanup()' ? 'cleanup' : `() => ${one}`});`,
      );
      return [...hooks, ...statements];
    }
    if (restoring.length === 0) return statements;
    return [`try ${block(statements)} finally ${block(restoring.map((one) => `${one};`))}`];
  }

  private chooseTransport(context: UiContext, file: string): Transport {
    const server = findServer(context, file);
    const { usesHelper, root } = this.staging;
    // A component's requests are many and far from its own code, so no one answer would fit them.
    if (server) return usesHelper || !root ? onOwnHandlers(server) : onServer(server, this.mocks);
    return this.mocks === 'vi' && !usesHelper ? onFetch : noTransport;
  }

  private chooseRequest(checks: Check[]): CheckedRequest | undefined {
    const request = checks.map(({ fact }) => fact).find((fact) => fact.kind === 'request');
    const code = request && this.transport.check(request, checks.length === 1);
    return request && code ? { request, code } : undefined;
  }

  private writeMounting(scene: Scene): string[] {
    const spies = listSpies(scene).map((name) => `const ${name} = ${this.mocks}.fn();`);
    return [...spies, ...this.staging.write(scene.arguments)];
  }

  /** The step that leads to the phase, if any, and then its checks. The first that comes late is waited for. */
  private writePhase(
    phase: Phase,
    step: Step | undefined,
    context: CheckContext,
    request?: CheckedRequest,
  ): string[] {
    const { isAsync } = phase.sight;
    const called = step ? this.writeStep(step) : '';
    const checks = phase.checks.flatMap((check) => {
      const isRequest = request && check.fact === request.request;
      const code = isRequest
        ? request.code
        : writeCheck(check, context, isAsync ? `await ${called}` : called);
      return code ? [{ code, isLate: check.fact.isLate }] : [];
    });
    const late = checks.findLast(({ isLate }) => isLate);
    const waitFor = this.staging.isReact || this.mocks === 'jest' ? 'waitFor' : 'vi.waitFor';
    const isInCheck = phase.checks.some(({ fact }) => fact.kind === 'returned');
    return [
      ...(step && !isInCheck ? [this.writeAction(step, called, isAsync)] : []),
      ...(late ? [`await ${waitFor}(() => ${late.code});`] : []),
      ...checks.filter((check) => check !== late).map(({ code }) => `${code};`),
    ];
  }

  private writeAction({ action }: Step, called: string, isAsync: boolean | undefined): string {
    const statement = `${isAsync ? 'await ' : ''}${called};`;
    if (action.kind === 'click' || !this.staging.isReact) return statement;
    return isAsync ? `await act(async () => ${block([statement])});` : `act(() => ${block([statement])});`;
  }

  private writeStep({ action, arguments: given }: Step): string {
    if (action.kind === 'call') return `${this.staging.root}${action.path}(${writeArguments(given)})`;
    return `${this.hasUserEvent ? 'await userEvent' : 'fireEvent'}.click(${writeQuery('get', action)})`;
  }

  private toTest(title: string, scene: Scene, statements: string[]): TestCode {
    const ofValues = listValues(scene).flatMap((value) => {
      if (value.kind === 'instance') return value.maker.imports;
      return value.kind === 'source' ? value.imports : [];
    });
    // Neither a text nor a member, as in `vi.waitFor`, names an import.
    const named = collectIdentifiers(statements.join('\n').replace(/'(?:[^'\\\n]|\\.)*'|(?<!\.)\.\w+/g, ' '));
    const imports = distinctImports([...this.offered.filter(({ local }) => named.has(local)), ...ofValues]);
    return writeTestCode(title, { imports, support: [] }, statements);
  }
}

interface CheckedRequest {
  request: Request;
  code: string;
}

function listValues({ arguments: given, steps }: Scene) {
  return flattenValues([...given, ...steps.flatMap((step) => step.arguments)]);
}

function listSpies(scene: Scene): string[] {
  const names = listValues(scene).flatMap((value) =>
    value.kind === 'source' && value.label === spyLabel ? value.text : [],
  );
  return [...new Set(names)];
}
