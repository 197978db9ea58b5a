import { basename, resolve } from 'node:path';
import type { RunSettings, Unit } from '../unit.js';

/** An element of a plugin's configuration, with its expressions and defaults worked out. */
interface Setting {
  name: string;
  value?: string;
  children: Setting[];
}

interface Step {
  plugin: string;
  goal: string;
  jars: string[];
  settings: Setting;
}

/** As Describe.java writes it. With a `problem`, it has only its name and folders. */
export interface Module {
  dir: string;
  name: string;
  build: string;
  output: string;
  testOutput: string;
  problem?: string;
  sources?: string[];
  testSources?: string[];
  resources?: string[];
  classpath?: string[];
  testClasspath?: string[];
  properties?: Record<string, string>;
  steps?: Step[];
  unmade?: string[];
}

const childOf = (step: Step | undefined, name: string) =>
  step?.settings.children.find((one) => one.name === name);
const textOf = (step: Step | undefined, name: string) => childOf(step, name)?.value?.trim() || undefined;
const valued = (flag: string, value: string | undefined) => (value ? [flag, value] : []);
const wordsOf = (line = '') =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/(["'])(.*?)\1/g, '$2'));

function listOf(step: Step | undefined, name: string): string[] {
  const { children = [], value = '' } = childOf(step, name) ?? {};
  const items = children.length > 0 ? children.map((one) => one.value ?? '') : value.split(',');
  return items.flatMap((item) => item.trim() || []);
}

export function unitsOf(module: Module): Unit[] {
  const { dir, build, problem, steps = [], resources = [], unmade = [] } = module;
  const stepOf = (plugin: string, goal: string) =>
    steps.find(
      (step) =>
        step.plugin.includes(plugin) && step.goal === goal && textOf(step, 'multiReleaseOutput') !== 'true',
    );
  return [false, true].map((isTest): Unit => {
    const javac = stepOf('compiler', isTest ? 'testCompile' : 'compile');
    const kotlin = stepOf('kotlin', isTest ? 'test-compile' : 'compile');
    const output = isTest ? module.testOutput : module.output;
    const classpath = (isTest ? module.testClasspath : module.classpath) ?? [];
    const roots = (isTest ? module.testSources : module.sources) ?? [isTest ? 'src/test' : 'src/main'];
    const surefire = stepOf('surefire', 'test');
    return {
      ...{ output, resources: output, aliases: [], build, classpath, problem },
      sources: [...roots, ...listOf(kotlin, 'sourceDirs')].map((path) => resolve(dir, path)),
      excludes: listOf(javac, isTest ? 'testExcludes' : 'excludes'),
      inputs: ['src', ...resources].map((path) => resolve(dir, path)),
      encoding: textOf(javac, 'encoding'),
      runtime: isTest ? [...classpath, ...listOf(surefire, 'additionalClasspathElements')] : [],
      processors: javac?.jars ?? [],
      javac: javacOptions(javac),
      kotlin: kotlin && kotlinOf(kotlin, module.name),
      run: isTest ? runOf(surefire, module) : undefined,
      unmade: [...unmade, ...(stepOf('kotlin', 'kapt') ? ['Ghost does not run kapt.'] : [])],
    };
  });
}

function javacOptions(step: Step | undefined): string[] {
  const either = (test: string, main: string) => textOf(step, test) ?? textOf(step, main);
  const release = either('testRelease', 'release');
  const level = [
    ...valued('-source', either('testSource', 'source')),
    ...valued('-target', either('testTarget', 'target')),
  ];
  return [
    ...(release ? ['--release', release] : level),
    ...(textOf(step, 'parameters') === 'true' ? ['-parameters'] : []),
    ...(textOf(step, 'enablePreview') === 'true' ? ['--enable-preview'] : []),
    ...listOf(step, 'proc').map((mode) => `-proc:${mode}`),
    ...valued('-processor', listOf(step, 'annotationProcessors').join()),
    ...listOf(step, 'compilerArgs'),
    ...wordsOf(either('testCompilerArgument', 'compilerArgument')),
  ];
}

/** Maven's names for compiler plugins, and the compiler's. */
const pluginIds: Record<string, string> = {
  'all-open': 'org.jetbrains.kotlin.allopen',
  'no-arg': 'org.jetbrains.kotlin.noarg',
  'sam-with-receiver': 'org.jetbrains.kotlin.samWithReceiver',
};
const presets: Record<string, string> = { spring: 'all-open:preset=spring', jpa: 'no-arg:preset=jpa' };

function kotlinOf(step: Step, name: string): Unit['kotlin'] {
  const isPlugin = (jar: string) => /^kotlin-maven-(?!plugin)|-compiler-plugin/.test(basename(jar));
  const used = listOf(step, 'compilerPlugins');
  const plugins = used.length > 0 ? step.jars.filter(isPlugin) : [];
  const pluginOptions = [...used.flatMap((one) => presets[one] ?? []), ...listOf(step, 'pluginOptions')];
  return {
    compiler: step.jars.filter(
      (jar) => !isPlugin(jar) && !/^(kotlin-maven|maven|plexus)-/.test(basename(jar)),
    ),
    options: [
      ...['-module-name', textOf(step, 'moduleName') ?? name],
      ...valued('-jvm-target', textOf(step, 'jvmTarget')),
      ...valued('-language-version', textOf(step, 'languageVersion')),
      ...valued('-api-version', textOf(step, 'apiVersion')),
      ...(textOf(step, 'javaParameters') === 'true' ? ['-java-parameters'] : []),
      ...listOf(step, 'args'),
      ...plugins.map((jar) => `-Xplugin=${jar}`),
      ...pluginOptions.flatMap((option) => [
        '-P',
        `plugin:${option.replace(/^[^:]+/, (id) => pluginIds[id] ?? id)}`,
      ]),
    ],
  };
}

function runOf(step: Step | undefined, { dir, properties = {} }: Module): RunSettings {
  const pairsOf = (name: string) =>
    (childOf(step, name)?.children ?? []).map((one) => [one.name, one.value ?? '']);
  const patternsOf = (name: string, usual: string[]) => {
    const given = listOf(step, name).flatMap((item) =>
      item.startsWith('%regex') ? item : item.split(/\s*,\s*/),
    );
    return (given.length > 0 ? given : usual).map(asClassPattern);
  };
  // What is left unresolved is most often a coverage agent's, which has not run.
  const line = textOf(step, 'argLine')?.replace(
    /[@$]\{([^}]*)\}/g,
    (_, name: string) => properties[name] ?? '',
  );
  const parameters = childOf(step, 'properties')?.children.find(
    ({ name }) => name === 'configurationParameters',
  );
  const configured = parameters?.value?.match(/^\s*\w[^=\n]*=.*/gm) ?? [];
  return {
    dir: resolve(dir, textOf(step, 'workingDirectory') ?? ''),
    jvm: [
      ...(textOf(step, 'enableAssertions') === 'false' ? [] : ['-ea']),
      ...wordsOf(line),
      ...[['basedir', dir], ...pairsOf('systemPropertyVariables')].map(
        ([name, value]) => `-D${name}=${value}`,
      ),
      ...configured.map((pair) => `-D${pair.trim().replace(/\s*=\s*/, '=')}`),
    ],
    env: Object.fromEntries(pairsOf('environmentVariables')),
    isolates: textOf(step, 'reuseForks') === 'false',
    includes: patternsOf('includes', ['Test*', '*Test', '*Tests', '*TestCase']),
    excludes: patternsOf('excludes', ['*$*']),
    tags: listOf(step, 'groups'),
    excludedTags: listOf(step, 'excludedGroups'),
  };
}

/** Surefire takes `a.b.C`, `C.java` and `a/b/C.*` alike, at any depth. */
function asClassPattern(pattern: string): string {
  if (pattern.startsWith('%regex')) return pattern;
  const stem = pattern.replace(/\.(java|kt|class|\*)$/, '');
  return `**/${stem.replaceAll('.', '/')}.class`;
}
