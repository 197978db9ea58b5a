// Asks Maven how the project is built.
import { realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { execute } from '../../../driver/execute.js';
import type { DriverJob } from '../../../driver/job.js';
import { readLines, stampFile, temporaryFolder } from '../files.js';
import { ownJar } from '../tools.js';
import { type JvmDetails, ownCommand, quickStart, Unbuildable, type Unit } from '../unit.js';
import { type MavenModule, toUnits } from './maven-units.js';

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
  const args = [
    '-B',
    '-q',
    '-o',
    '-T1',
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
  ];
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
