import { cpSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { checkout, runAside } from './install.mjs';
import { installFromNpm, unlessInstalled } from './test-packages.mjs';

await Promise.all([
  // The web frameworks are kept apart: their pytest plugins would slow every other test.
  installPython('test/requirements.txt', '.cache/venv'),
  installPython('test/fixtures/apps/requirements.txt', '.cache/apps-venv'),
  installFromNpm('test/fixtures/apps', '.cache/apps'),
  installFromNpm('test/fixtures/vitest-2', '.cache/vitest-2'),
  installFromNpm('test/fixtures/ui', '.cache/ui'),
  fetchFromMaven(['java', 'kotlin', 'spring']),
]);

async function installPython(list, target) {
  const python = join(checkout, target, 'bin/python');
  await unlessInstalled([list], target, async (folder) => {
    await runAside('python3', ['-m', 'venv', '--clear', folder]);
    await runAside(python, ['-m', 'pip', 'install', '--quiet', '--requirement', join(checkout, list)]);
  });
  // pytest compiles its plugins in its own way at its first run, and cannot keep the result in the sandbox.
  await runAside(python, ['-E', '-m', 'pytest', '--markers'], {
    cwd: join(checkout, target),
    stdio: ['ignore', 'ignore', 2],
  });
}

/** Ghost builds offline, and Maven fetches some of what a test needs only when it runs one. */
async function fetchFromMaven(names) {
  if (!process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, 'mvn')))) return;
  const fixtures = 'test/fixtures/polyglot';
  await unlessInstalled(
    names.map((name) => `${fixtures}/${name}/pom.xml`),
    '.cache/maven',
    async (folder) => {
      const env = {
        ...process.env,
        MAVEN_OPTS: `${process.env.MAVEN_OPTS ?? ''} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:CompileThresholdScaling=6`,
      };
      for (const name of names) {
        const cwd = join(folder, name);
        cpSync(join(checkout, fixtures, name), cwd, { recursive: true });
        await runAside('mvn', ['--batch-mode', '--quiet', '-Dmaven.test.redirectTestOutputToFile', 'test'], {
          cwd,
          env,
        });
      }
    },
  );
}
