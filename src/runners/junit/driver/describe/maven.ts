// Asks Maven how the project is built.

import { realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { execute } from '../../../driver/execute.js';
import type { DriverJob } from '../../../driver/job.js';
import { readLines, stampFile, temporaryFolder } from '../files.js';
import { ownJar } from '../store.js';
import type { RunSettings } from '../unit.js';
import { type JvmDetails, ownCommand, quickStart, Unbuildable, type Unit } from '../unit.js';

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
interface MavenModule {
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

/** Maven's names for compiler plugins, and the compiler's. */
const pluginIds: Record<string, string> = {
  'all-open': 'org.jetbrains.kotlin.allopen',
  'no-arg': 'org.jetbrains.kotlin.noarg',
  'sam-with-receiver': 'org.jetbrains.kotlin.samWithReceiver',
};
const presets: Record<string, string> = { spring: 'all-open:preset=spring', jpa: 'no-arg:preset=jpa' };

/** The module, and those of its build that it needs. */
export async function askMaven(job: DriverJob<JvmDetails>): Promise<Unit[]> {
  const { program, repository, top, dir, jdk } = job.details;
  const home = dirname(dirname(realpathSync(program)));
  const extension = await ownJar(
    job,
    ['Describe', 'Json'],
    [join(home, 'lib', '*'), join(home, 'boot', '*')],
    [['META-INF/sisu/javax.inject.Named', 'ghost_jvm.Describe\n']],
  );
  const description = join(temporaryFolder(), 'modules');
  const properties = {
    'maven.ext.class.path': extension,
    'maven.repo.local': repository,
    // settings.xml holds passwords and is hidden, and without it Maven would not trust what came from a mirror.
    'aether.enhancedLocalRepository.trackingFilename': 'untracked',
    'aether.lrm.enhanced.trackingFilename': 'untracked',
    'ghost.description': description,
    'ghost.root': job.root,
  };
  const definitions = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
  const args = ['-B', '-q', '-o', '-T1', ...definitions];
  const env = {
    JAVA_HOME: jdk.home,
    MAVEN_OPTS: [...quickStart, `-Djava.io.tmpdir=${process.env.TMPDIR}`].join(' '),
  };
  const cwd = resolve(job.root, top);
  const own = resolve(job.root, dir);
  const selection = cwd === own ? ['-N'] : ['-pl', relative(cwd, own), '-am'];
  let run = await execute(program, [...args, ...selection, 'test'], { cwd, env });
  // It is a module only under some profile.
  if (run.output.includes('Could not find the selected project'))
    run = await execute(program, [...args, '-N', 'test'], { cwd: own, env });
  if (!run.ok || !stampFile(description))
    throw new Unbuildable(
      run.output.replace(/^\S*\[ERROR\] |-> \[Help[\s\S]*/gm, ''),
      /offline mode|could not be resolved/.test(run.output)
        ? `A plugin or a dependency is not downloaded, and Ghost builds offline. Run \`${ownCommand(job.details)}\` once.`
        : `Run \`${ownCommand(job.details)}\`, and fix what it reports.`,
    );
  return readLines<MavenModule>(description).flatMap(toUnits);
}

const findSetting = (step: Step | undefined, name: string) =>
  step?.settings.children.find((one) => one.name === name);
const readValue = (step: Step | undefined, name: string) =>
  findSetting(step, name)?.value?.trim() || undefined;
const valued = (flag: string, value: string | undefined) => (value ? [flag, value] : []);
const switched = (flag: string, value: string | undefined) => (value === 'true' ? [flag] : []);
const splitCommandLine = (line = '') =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/(["'])(.*?)\1/g, '$2'));

function readList(step: Step | undefined, name: string): string[] {
  const { children = [], value = '' } = findSetting(step, name) ?? {};
  const items = children.length > 0 ? children.map((one) => one.value ?? '') : value.split(',');
  return items.flatMap((item) => item.trim() || []);
}

/** The module's main sources, and its tests. */
function toUnits(module: MavenModule): Unit[] {
  const { dir, build, problem, steps = [], resources = [], unmade = [] } = module;
  const findStep = (plugin: string, goal: string) =>
    steps.find(
      (step) =>
        step.plugin.includes(plugin) &&
        step.goal === goal &&
        readValue(step, 'multiReleaseOutput') !== 'true',
    );
  const kaptProblems = findStep('kotlin', 'kapt') ? ['Ghost does not run kapt.'] : [];
  const toUnit = (output: string, classpath: string[], roots: string[], javac?: Step, kotlin?: Step) => ({
    ...{ output, resources: output, aliases: [], build, classpath, problem },
    sources: [...roots, ...readList(kotlin, 'sourceDirs')].map((path) => resolve(dir, path)),
    inputs: ['src', ...resources].map((path) => resolve(dir, path)),
    encoding: readValue(javac, 'encoding'),
    processors: javac?.jars ?? [],
    javac: javacOptions(javac),
    kotlin: kotlin && kotlinSettings(kotlin, module.name),
    unmade: [...unmade, ...kaptProblems],
  });
  const { classpath = [], testClasspath = [], sources = ['src/main'], testSources = ['src/test'] } = module;
  const javac = findStep('compiler', 'compile');
  const testJavac = findStep('compiler', 'testCompile');
  const surefire = findStep('surefire', 'test');
  return [
    {
      ...toUnit(module.output, classpath, sources, javac, findStep('kotlin', 'compile')),
      excludes: readList(javac, 'excludes'),
      runtime: [],
    },
    {
      ...toUnit(module.testOutput, testClasspath, testSources, testJavac, findStep('kotlin', 'test-compile')),
      excludes: readList(testJavac, 'testExcludes'),
      runtime: [...testClasspath, ...readList(surefire, 'additionalClasspathElements')],
      run: surefireSettings(surefire, module),
    },
  ];
}

function javacOptions(step: Step | undefined): string[] {
  const either = (test: string, main: string) => readValue(step, test) ?? readValue(step, main);
  const release = either('testRelease', 'release');
  const level = [
    ...valued('-source', either('testSource', 'source')),
    ...valued('-target', either('testTarget', 'target')),
  ];
  return [
    ...(release ? ['--release', release] : level),
    ...switched('-parameters', readValue(step, 'parameters')),
    ...switched('--enable-preview', readValue(step, 'enablePreview')),
    ...readList(step, 'proc').map((mode) => `-proc:${mode}`),
    ...valued('-processor', readList(step, 'annotationProcessors').join()),
    ...readList(step, 'compilerArgs'),
    ...splitCommandLine(either('testCompilerArgument', 'compilerArgument')),
  ];
}

function kotlinSettings(step: Step, name: string): Unit['kotlin'] {
  const isPlugin = (jar: string) => /^kotlin-maven-(?!plugin)|-compiler-plugin/.test(basename(jar));
  const used = readList(step, 'compilerPlugins');
  const plugins = used.length > 0 ? step.jars.filter(isPlugin) : [];
  const pluginOptions = [...used.flatMap((one) => presets[one] ?? []), ...readList(step, 'pluginOptions')];
  return {
    compiler: step.jars.filter(
      (jar) => !isPlugin(jar) && !/^(kotlin-maven|maven|plexus)-/.test(basename(jar)),
    ),
    options: [
      ...['-module-name', readValue(step, 'moduleName') ?? name],
      ...valued('-jvm-target', readValue(step, 'jvmTarget')),
      ...valued('-language-version', readValue(step, 'languageVersion')),
      ...valued('-api-version', readValue(step, 'apiVersion')),
      ...switched('-java-parameters', readValue(step, 'javaParameters')),
      ...readList(step, 'args'),
      ...plugins.map((jar) => `-Xplugin=${jar}`),
      ...pluginOptions.flatMap((option) => [
        '-P',
        `plugin:${option.replace(/^[^:]+/, (id) => pluginIds[id] ?? id)}`,
      ]),
    ],
  };
}

function surefireSettings(step: Step | undefined, { dir, properties = {} }: MavenModule): RunSettings {
  const readPairs = (name: string) =>
    (findSetting(step, name)?.children ?? []).map((one) => [one.name, one.value ?? '']);
  const readPatterns = (name: string, usual: string[]) => {
    const given = readList(step, name).flatMap((item) =>
      item.startsWith('%regex') ? item : item.split(/\s*,\s*/),
    );
    return (given.length > 0 ? given : usual).map(asClassPattern);
  };
  // What is left unresolved is most often a coverage agent's, which has not run.
  const line = readValue(step, 'argLine')?.replace(
    /[@$]\{([^}]*)\}/g,
    (_, name: string) => properties[name] ?? '',
  );
  const parameters = findSetting(step, 'properties')?.children.find(
    ({ name }) => name === 'configurationParameters',
  );
  const configured = parameters?.value?.match(/^\s*\w[^=\n]*=.*/gm) ?? [];
  return {
    dir: resolve(dir, readValue(step, 'workingDirectory') ?? ''),
    jvm: [
      ...(readValue(step, 'enableAssertions') === 'false' ? [] : ['-ea']),
      ...splitCommandLine(line),
      ...[['basedir', dir], ...readPairs('systemPropertyVariables')].map(
        ([name, value]) => `-D${name}=${value}`,
      ),
      ...configured.map((pair) => `-D${pair.trim().replace(/\s*=\s*/, '=')}`),
    ],
    env: Object.fromEntries(readPairs('environmentVariables')),
    isolates: readValue(step, 'reuseForks') === 'false',
    includes: readPatterns('includes', ['Test*', '*Test', '*Tests', '*TestCase']),
    excludes: readPatterns('excludes', ['*$*']),
    tags: readList(step, 'groups'),
    excludedTags: readList(step, 'excludedGroups'),
  };
}

/** Surefire takes `a.b.C`, `C.java` and `a/b/C.*` alike, at any depth. */
function asClassPattern(pattern: string): string {
  if (pattern.startsWith('%regex')) return pattern;
  const stem = pattern.replace(/\.(java|kt|class|\*)$/, '');
  return `**/${stem.replaceAll('.', '/')}.class`;
}
