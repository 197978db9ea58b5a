// Finds Maven or Gradle, and the JDK.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { readBuildScripts } from '../../languages/java/build-text.js';
import { gradleScripts, gradleSettings } from '../../languages/java/layout.js';
import { listFolderNames, readText, realPath } from '../../languages/package-files.js';
import { isInside, joinPath, listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';
import type { JvmDetails } from './driver/unit.js';

type BuildTool = Omit<JvmDetails, 'jdk' | 'dir'>;

const remedy = 'Install a JDK, version 11 or later, and point JAVA_HOME at it.';

/** Where a folder has both builds, Maven's is taken if Maven is there. */
export function findBuildTool(project: Project, dir: string): BuildTool {
  const { root, variables } = project;
  const { HOME: home = homedir(), GRADLE_USER_HOME: given = '' } = variables.user;
  const gradleHome = isAbsolute(given) ? given : join(home, '.gradle');
  const caches = { repository: findRepository(project, home), gradleCaches: join(gradleHome, 'caches') };
  const holds = (folder: string, names: string[]) =>
    names.some((name) => existsSync(join(root, folder, name)));
  if (holds(dir, ['pom.xml'])) {
    const top = findTopModule(root, dir);
    const wrapper = readText(root, top, '.mvn/wrapper/maven-wrapper.properties');
    const program = findWrappedProgram(wrapper, join(home, '.m2'), 'mvn') ?? findProgram(project, 'mvn');
    if (program) return { tool: 'maven', program, command: wrapper ? './mvnw' : 'mvn', top, ...caches };
    if (!holds(dir, [...gradleScripts, ...gradleSettings]))
      throw missingProgram(
        'mvn',
        wrapper ? 'Run `./mvnw test` once, which downloads it.' : 'Install Maven, and run `mvn test` once.',
      );
  }
  const top = listAncestors(dir).find((folder) => holds(folder, gradleSettings)) ?? dir;
  const wrapper = readText(root, top, 'gradle/wrapper/gradle-wrapper.properties');
  const program = findWrappedProgram(wrapper, gradleHome, 'gradle') ?? findProgram(project, 'gradle');
  if (program) return { tool: 'gradle', program, command: wrapper ? './gradlew' : 'gradle', top, ...caches };
  throw missingProgram(
    'gradle',
    wrapper
      ? 'Run `./gradlew test` once, which downloads it.'
      : 'Install Gradle, and run `gradle test` once.',
  );
}

/** The folder that the program is installed in. */
export const installFolder = (program: string): string => dirname(dirname(realPath(program) ?? program));

/** The distribution that a wrapper has unpacked: `dists/<name>/<hash>/`, with or without one more folder. */
function findWrappedProgram(
  properties: string | undefined,
  userHome: string,
  program: string,
): string | undefined {
  const name = /^distributionUrl\s*=.*\/(\w[\w.-]*)\.(?:zip|tar\.gz)\s*$/m.exec(properties ?? '')?.[1];
  const inside = (folder: string) => listFolderNames(folder).map((one) => join(folder, one));
  return (name ? [name, name.replace(/-bin$/, '')] : [])
    .flatMap((one) => inside(join(userHome, 'wrapper', 'dists', one)))
    .flatMap((folder) => [folder, ...inside(folder)])
    .map((folder) => join(folder, 'bin', program))
    .find((path) => existsSync(path));
}

/** The outermost build that has this module among its own. */
function findTopModule(root: string, dir: string): string {
  const lists = (folder: string) =>
    [
      ...readBuildScripts(root, folder).matchAll(/<(?:module|subproject)>\s*([^<]*?)(?:\/pom\.xml)?\s*</g),
    ].some(([, path = '']) => joinPath(folder, path) === dir);
  const outer = listAncestors(dir).slice(1).find(lists);
  return outer === undefined ? dir : findTopModule(root, outer);
}

/** Only the user's own settings count: the sandbox shows this folder, and a cloned project must not choose it. */
function findRepository({ variables: { user } }: Project, home: string): string {
  const settings = readText(home, '.m2', 'settings.xml')?.replace(/<!--[\s\S]*?-->/g, '') ?? '';
  const given =
    /-Dmaven\.repo\.local=(\S+)/.exec(`${user.MAVEN_ARGS} ${user.MAVEN_OPTS}`)?.[1] ??
    /<localRepository>\s*([^<]*?)\s*</.exec(settings)?.[1];
  const path = given
    ?.replace('${user.home}', home)
    .replace(/\$\{env\.(\w+)\}/g, (_, name: string) => user[name] ?? '');
  return path && isAbsolute(path) ? path : join(home, '.m2', 'repository');
}

/** JAVA_HOME comes first, as it does for Maven and Gradle. */
export async function findJdk(project: Project): Promise<JvmDetails['jdk']> {
  const named = join(project.variables.user.JAVA_HOME ?? '', 'bin', 'java');
  const isUsable = isAbsolute(named) && existsSync(named) && !isInside(project.root, named);
  const java = isUsable ? named : findProgram(project, 'java');
  if (!java) throw missingProgram('java', remedy);
  const answer = await askProgram(project, java, ['-XshowSettings:properties', '-version']);
  const [home = '', version = ''] = ['home', 'version'].map(
    (name) => new RegExp(`^\\s*java\\.${name} = (.*)`, 'm').exec(answer)?.[1],
  );
  if (!(Number.parseInt(version, 10) >= 11))
    throw new GhostError('environment', `${java} is Java ${version}, which is too old for Ghost.\n${remedy}`);
  if (!existsSync(join(home, 'bin', 'javac')))
    throw new GhostError('environment', `${home} has no compiler.\n${remedy}`);
  return { home, version };
}
