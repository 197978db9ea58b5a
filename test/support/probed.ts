import { onTestFinished } from 'vitest';
import { findLanguage } from '../../src/languages/registry.js';
import { findToolchain } from '../../src/runners/registry.js';
import { startWorker } from '../../src/runners/worker/worker.js';
import { chooseSandbox } from '../../src/sandbox/choose.js';
import { projectOf } from './folder.js';

let sandbox: ReturnType<typeof chooseSandbox> | undefined;

/** `names` picks the symbols; without it, all are instrumented. */
export async function instrumentText(path, text, names?) {
  const language = findLanguage(path);
  const { model } = (await language.analysis()).parse(path, text);
  const symbols = model.symbols.filter(({ name }) => names?.includes(name) ?? true);
  return { model, ...(await language.probes()).instrument(path, text, symbols) };
}

/** A project whose first file is instrumented, with a worker on it until the test ends. */
export async function probedProject(files, { config = {}, signal = undefined, prepare = undefined } = {}) {
  const [[path, text]] = Object.entries(files);
  const project = projectOf(files, config);
  prepare?.(project.root);
  const language = findLanguage(path);
  const { model, ...instrumented } = await instrumentText(path, text);
  const toolchain = await findToolchain(project, path);
  const placement = toolchain.place(model);
  sandbox ??= chooseSandbox();
  const layer = new Map([[path, instrumented.text]]);
  const runEnvironment = { project, sandbox: await sandbox, toolchain, layer, signal };
  const worker = startWorker(runEnvironment, placement);
  onTestFinished(() => worker.close());

  const exported = [...model.symbols, ...model.definitions].flatMap(({ access }) => access?.exported ?? []);
  const imports = [...new Set(exported)].map((name) => ({ module: placement.module, name, local: name }));
  /** Each call is an expression, or part of an evaluation. All that the file exports is in scope. */
  const run = (...calls) =>
    worker.evaluate(
      calls.map((call) => ({
        imports,
        setup: [],
        ...(typeof call === 'string' ? { expression: call } : call),
      })),
    );
  return { ...instrumented, language, placement, runEnvironment, worker, imports, run };
}

/** `expression => expected`, or the status where nothing was observed. */
export function summary({ observation, outcome }) {
  if (!observation) return outcome.stage ?? outcome.status;
  const { kind, value, error } = observation.expected;
  return `${observation.expression} ${{ equals: '=>', close: '~>', raises: 'raises' }[kind]} ${value ?? error}`;
}
