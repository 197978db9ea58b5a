import { join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Toolchain } from '../../contracts/toolchain.js';
import { isTest, manifests } from '../../languages/java/layout.js';
import { readText } from '../../languages/package-files.js';
import { toolchainsFrom } from '../packages.js';
import { processRunner } from '../process/process-runner.js';
import { driverCommand, driverFiles } from '../programs.js';
import { findBuildTool, homeOf } from './build-tool.js';
import type { Details } from './driver/unit.js';
import { findJdk } from './jdk.js';
import { place } from './place.js';

export const toolchains = toolchainsFrom({
  manifests,
  remedy: 'Ghost takes the class path from Maven or Gradle. Give the project a build of either.',
  read,
});

const namedAsTest = /(^|\/)Test[^/]*$|(Tests?|TestCase|Spec)\.\w+$/;
const hasTests = /@[\w.]*Test|\b(extends|implements)\s|\bclass\b.*:/;

async function read(project: Project, dir: string): Promise<Toolchain> {
  const details: Details = { ...findBuildTool(project, dir), jdk: await findJdk(project), dir };
  const { jdk, tool, program, repository, gradleCaches } = details;
  return {
    packageDir: dir,
    framework: 'JUnit 5',
    interpreter: join(jdk.home, 'bin', 'java'),
    description: `JUnit 5 on Java ${jdk.version} (${jdk.home}), built as ${tool === 'maven' ? 'Maven' : 'Gradle'} says (${program})`,
    readable: [
      jdk.home,
      program,
      homeOf(program),
      repository,
      join(gradleCaches, 'modules-2'),
      ...driverFiles,
    ],
    builds: true,
    sharesProcess: true,
    environment: () => ({ JAVA_HOME: jdk.home }),
    place: (source, options) => place(project, dir, source, options?.testFile),
    runner: processRunner({
      name: 'JUnit 5',
      singleTests: true,
      // Only the build knows for sure, and gives no results for the others.
      collects: (file) =>
        isTest(file) && (namedAsTest.test(file) || hasTests.test(readText(project.root, file) ?? '')),
      command: (box, files, report) =>
        driverCommand('runners/junit/driver/main.js', { box, dir, files, report }, details, {
          JAVA_HOME: jdk.home,
        }),
    }),
    missingDependency: ({ message }) =>
      /Could not find a valid Docker environment/.test(message)
        ? 'The test needs Docker, which the sandbox hides.\nName the test in .ghostignore, or run Ghost with `--no-sandbox` if you trust this project.'
        : undefined,
  };
}
