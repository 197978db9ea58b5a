// Takes out of a vitest what Ghost cannot run, browser projects and type tests, and names their files.
import { send } from '../../node/sandboxed/report.cjs';

/** Gives a function that reports, of the files of a run, those with tests that will not run. */
export function leaveOutUnsupported(vitest) {
  const inBrowser = vitest.projects.filter(({ config }) => config.browser?.enabled);
  const typeChecked = vitest.projects.filter(({ config }) => config.typecheck?.enabled);
  const all = vitest.projects;
  vitest.projects = all.filter((project) => !inBrowser.includes(project));
  for (const { config } of [vitest, ...typeChecked])
    config.typecheck = { ...config.typecheck, enabled: false };

  return async (files) => {
    async function report(leftOut, reason) {
      const running = (await Promise.all(vitest.projects.map((one) => takenBy(one, leftOut)))).flat();
      for (const file of leftOut)
        send('left-out', { file, reason, excused: false, isFurtherRun: running.includes(file) || undefined });
    }
    for (const project of inBrowser) {
      const reason = `Its tests run in a browser, which Ghost does not start.\nRun \`${suggestCommand(project)}\` yourself.`;
      await report(await takenBy(project, files), reason);
    }
    for (const project of typeChecked) {
      const reason = `Ghost does not run vitest's type tests.\nRun \`${suggestCommand(project)} --typecheck.only\` yourself.`;
      await report(await findTypeTests(project, files), reason);
    }
    if ([vitest.config.project ?? []].flat().length > 0) await reportOtherProjects(all, files);
  };
}

async function reportOtherProjects(chosen, files) {
  const taken = (await Promise.all(chosen.map((project) => takenBy(project, files)))).flat();
  const reason = 'It is in none of the vitest projects that the test script names with `--project`.';
  for (const file of files) {
    if (!taken.includes(file)) send('left-out', { file, reason, excused: true });
  }
}

/** Asks the patterns where vitest can, which spares a walk over the whole project. */
async function takenBy(project, files) {
  if (project.matchesTestGlob) return files.filter((file) => project.matchesTestGlob(file));
  const found = await listFiles(project, project.config);
  return files.filter((file) => found.includes(file));
}

/** By project. A warm vitest is replaced when a file comes or goes, so one walk serves all its runs. */
const typeTests = new Map();

async function findTypeTests(project, files) {
  if (!typeTests.has(project)) typeTests.set(project, await listFiles(project, project.config.typecheck));
  return files.filter((file) => typeTests.get(project).includes(file));
}

function listFiles(project, { include, exclude }) {
  return project.globFiles(include, exclude, project.config.dir || project.config.root);
}

function suggestCommand({ config }) {
  return config.name ? `npx vitest run --project '${config.name}'` : 'npx vitest run';
}
