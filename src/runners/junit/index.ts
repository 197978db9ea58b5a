// The toolchain of a Maven or Gradle module.
import { join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Failure } from '../../contracts/results.js';
import type { Toolchain } from '../../contracts/runner.js';
import { isTest, manifests } from '../../languages/java/layout.js';
import { readText } from '../../languages/package-files.js';
import { driverFiles, driverRunner } from '../driver/runner.js';
import { createToolchains } from '../packages.js';
import { findBuildTool, findJdk, installFolder } from './build-tool.js';
import type { JvmDetails } from './driver/unit.js';
import { place } from './place.js';

export const toolchains = createToolchains({
  manifests,
  remedy: 'Ghost takes the class path from Maven or Gradle. Give the project a build of either.',
  read,
});

const namedAsTest = /(^|\/)Test[^/]*$|(Tests?|TestCase|Spec)\.\w+$/;
const hasTests = /@[\w.]*Test|\b(extends|implements)\s|\bclass\b.*:/;

async function read(project: Project, dir: string): Promise<Toolchain> {
  const details: JvmDetails = { ...findBuildTool(project, dir), jdk: await findJdk(project), dir };
  const { jdk, tool, program, repository, gradleCaches } = details;
  const environment = () => ({ JAVA_HOME: jdk.home });
  return {
    packageDir: dir,
    framework: 'JUnit 5',
    interpreter: join(jdk.home, 'bin', 'java'),
    description: `JUnit 5 on Java ${jdk.version} (${jdk.home}), built as ${tool === 'maven' ? 'Maven' : 'Gradle'} says (${program})`,
    readable: [
      jdk.home,
      program,
      installFolder(program),
      repository,
      join(gradleCaches, 'modules-2'),
      ...driverFiles,
    ],
    builds: true,
    sharesProcess: true,
    environment,
    place: (source, options) => place(project, dir, source, options?.testFile),
    runner: driverRunner<JvmDetails>({
      name: 'JUnit 5',
      singleTests: true,
      singleUse: { readsAhead: false },
      // Only the build knows for sure, and gives no results for the others.
      collects: (file) =>
        isTest(file) && (namedAsTest.test(file) || hasTests.test(readText(project.root, file) ?? '')),
      script: 'runners/junit/driver/main.js',
      dir,
      details: () => details,
      environment,
    }),
    missingDependency: explainMissingDocker,
  };
}

function explainMissingDocker({ message }: Failure): string | undefined {
  if (!message.includes('Could not find a valid Docker environment')) return undefined;
  return 'The test needs Docker, which the sandbox hides.\nName the test in .ghostignore, or run Ghost with `--no-sandbox` if you trust this project.';
}
