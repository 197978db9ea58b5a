// Pins what a test reads, with its runner's own means.
import type { SourceContext } from '../../analyse/source-context.js';
import type { Read } from '../../contracts/reads.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { createRedactor, isSecretName } from '../../project/secrets.js';
import { evaluateOnce, startWorker } from '../../runners/worker/worker.js';
import { parseValues, varyValues, viewNearestEnvFiles } from '../../sandbox/view/env-files.js';
import { listProjectModules, nameModule } from '../state/set-up.js';

/** Of more, nobody could tell what the test is about. */
const mostPins = 6;
const madeUpSecret = 'not-a-real-secret';
/** Such as `/home/me` or `'/tmp/box'`. */
const machinePath = /^['"]?\/(home|Users|root|tmp|private|var|usr|opt)\b/;

/**
 * The test with each read pinned to what it gave, and the clock to this hour. A secret gets a made-up value.
 * Nothing if the runner has no means for one of them. The result has not been run.
 */
export async function pinTest(
  context: SourceContext,
  test: TestCode,
  reads: Read[],
): Promise<TestCode | undefined> {
  const { syntax, placement, index, runEnvironment, language } = context;
  const patchesConstants = language.id === 'python';
  const loading = patchesConstants ? test : await withFreshModules(context, test, reads);
  const wanted = patchesConstants ? reads : reads.map((read) => read.held ?? read);
  // Of two reads of one thing, the later says more.
  const distinct = [
    ...new Map(wanted.map((read) => [`${read.kind} ${read.target ?? ''} ${read.name}`, read])).values(),
  ];
  if (distinct.some(({ kind }) => kind === 'environment')) return undefined;
  if (!loading || !syntax.withPins || distinct.length > mostPins) return undefined;
  const valued = (await withConstantValues(context, distinct)).map(withoutSecret);
  if (holdsPrivateValue(runEnvironment, valued)) return undefined;

  const moment = new Date();
  moment.setMinutes(0, 0, 0);
  const testFiles = index.graph.files().filter((file) => file.test);
  const packages = new Set(testFiles.flatMap(({ imports }) => imports.map(({ specifier }) => specifier)));
  return syntax.withPins(loading, valued, { dialect: placement.dialect, moment, packages });
}

/** Where nothing can replace a module's constant, the test pins its variable and then loads the module again. */
async function withFreshModules(
  context: SourceContext,
  test: TestCode,
  reads: Read[],
): Promise<TestCode | undefined> {
  const { language, placement, runEnvironment } = context;
  const held = reads.flatMap((read) => read.held ?? []);
  if (held.length === 0) return test;
  if (!language.state || held.some(({ kind }) => kind !== 'variable')) return undefined;
  const setUp = {
    resets: held.map(({ file, name }) => ({ places: [{ module: nameModule(context, file), name }] })),
    modules: listProjectModules(context, test.imports),
    sharesProcess: Boolean(runEnvironment.toolchain.sharesProcess),
  };
  return (await language.state()).setUp(test, setUp, placement.dialect);
}

/** A module's constant has `module:name` for its target, and no value yet. */
async function withConstantValues(
  { runEnvironment, placement }: SourceContext,
  reads: Read[],
): Promise<Read[]> {
  const constants = reads.filter(({ target }) => target?.includes(':'));
  if (constants.length === 0) return reads;
  const calls = constants.map(({ target = '' }) => {
    const [module = '', expression = ''] = target.split(':');
    const [name = ''] = expression.split('.');
    return { imports: [{ module, name, local: name }], setup: [], expression };
  });
  const results = await evaluateOnce(startWorker(runEnvironment, placement), calls);
  return reads.map((read) => {
    const at = constants.indexOf(read);
    if (at < 0) return read;
    const { expression, expected, imports = [] } = results[at]?.observation ?? {};
    const isLiteral = expression === calls[at]?.expression && imports.length === 0;
    const value = isLiteral && expected?.kind !== 'raises' ? expected?.value : undefined;
    return { ...read, target: read.target?.replace(':', '.'), value };
  });
}

function withoutSecret(read: Read): Read {
  const { kind, name, target = '', value } = read;
  if (!value || !(isSecretName(name) || isSecretName(target.replace(/.*\./, '')))) return read;
  if (kind === 'variable') return /^\d{1,5}$/.test(value) ? read : { ...read, value: madeUpSecret };
  if (/^(None|True|False|\d{1,5}|''|"")$/.test(value)) return read;
  return { ...read, value: /^['"]/.test(value) ? `"${madeUpSecret}"` : undefined };
}

/** A secret, a path of this machine, or what comes from a real env file that the user has let the tests see. */
function holdsPrivateValue({ project, toolchain }: RunEnvironment, reads: Read[]): boolean {
  const redact = createRedactor(project);
  const files = viewNearestEnvFiles(project.root, toolchain.packageDir, project.variables.user);
  const withheld = files
    .filter(({ access }) => access === 'allowed')
    .flatMap((file) => {
      const madeUp = varyValues(file);
      return Object.entries(parseValues(file.text)).filter(([name, value]) => madeUp[name] !== value);
    });
  return reads.some(({ name, value }) => {
    if (value === undefined || value.includes(madeUpSecret)) return false;
    if (redact(value) !== value || machinePath.test(value)) return true;
    return withheld.some(([variable, real]) => variable === name || value.includes(real));
  });
}
