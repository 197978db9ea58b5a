import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findBuildTool } from '../../../src/runners/junit/build-tool.js';
import { findRemedy, parseFailure } from '../../../src/runners/junit/driver/describe/gradle.js';
import { createFolder, projectOf } from '../../support/folder.js';

test('a missing toolchain is named first, and its remedy is JAVA_HOME', () => {
  const failure = parseFailure(`* What went wrong:
Could not determine the dependencies of task ':compileJava'.
> Failed to calculate the value of task ':compileJava' property 'javaCompiler'.
   > Cannot find a Java installation on your machine matching: {languageVersion=21}.
      > Toolchain download repositories have not been configured.

* Try:`);
  expect(failure).toMatch(/^Cannot find a Java installation.*21/);
  expect(findRemedy(failure, { jdk: { version: '17' } })).toContain('JAVA_HOME');
});

test('a build with a wrapper runs its distribution, and remedies name the wrapper', () => {
  const program = 'wrapper/dists/gradle-9.0.0-bin/d6wj/gradle-9.0.0/bin/gradle';
  const home = createFolder({ [program]: '' });
  const project = projectOf({
    'build.gradle.kts': '',
    'gradle/wrapper/gradle-wrapper.properties':
      'distributionUrl=https\\://services.gradle.org/distributions/gradle-9.0.0-bin.zip\r\n',
  });
  project.variables.user.GRADLE_USER_HOME = home;
  const tool = findBuildTool(project, '');
  expect(tool.program).toBe(join(home, program));
  expect(findRemedy('No cached version', tool)).toContain('`./gradlew test`');
});
