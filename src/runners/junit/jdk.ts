import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { isInside } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';
import type { Details } from './driver/unit.js';

const remedy = 'Install a JDK, version 11 or later, and point JAVA_HOME at it.';

/** JAVA_HOME comes first, as it does for Maven and Gradle. */
export async function findJdk(project: Project): Promise<Details['jdk']> {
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
