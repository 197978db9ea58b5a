/** Ghost's status agrees with the project's own test command. `DIFFERENTIAL=all` tries every combination. */
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { samples } from '../../languages/samples/index.js';
import { createProject, eventsOf } from '../../support/ghost.js';
import { commitAll } from '../../support/git.js';
import { runOwn, testWith, warmBuilds } from '../../support/polyglot.js';
import { projects } from './projects.js';

const seed = 15;
const modes = {
  'the changed files': (files) => files,
  '--since': () => ['--since', 'HEAD'],
  'the whole project': () => [],
};

/** The languages that compile, or that Ghost writes tests for only with a model, bring their own samples. */
const others = samples
  .filter(({ command, breaking, source }) => command && breaking && !/\.(py|[jt]s)$/.test(source))
  .map(({ name, needs, files, command, source, breaking, unfinished }) => {
    const edit = (pair) => () => ({ [source]: files[source].replace(...pair) });
    const changes = {
      'a wrong result': { status: [1], apply: edit(breaking), blames: source },
      'a syntax error in the source': { status: [1, 2], apply: edit(unfinished) },
    };
    return { name, needs, files, own: command, changes };
  });

function combinationsOf(project, at) {
  const all = Object.keys(project.changes).flatMap((change) =>
    Object.keys(modes).map((mode) => [change, mode]),
  );
  if (process.env.DIFFERENTIAL === 'all') return all;
  const count = Math.ceil(all.length / 15);
  const some = fc.shuffledSubarray(all, { minLength: count, maxLength: count });
  return fc.sample(some, { seed: seed + at, numRuns: 1 })[0];
}

describe.each([...projects, ...others].map((project, at) => ({ ...project, at })))('$name', (sample) => {
  for (const [name, mode] of combinationsOf(sample, sample.at))
    testWith(...(sample.needs ?? []))(`${name}, checking ${mode}`, async () => {
      const { before, apply, status, blames } = sample.changes[name];
      const files = { ...sample.files, ...before?.(sample.files) };
      const project = await createProject(files);
      sample.prepare?.(project.root);
      commitAll(project.root);
      const changed = Object.entries(apply(files));
      for (const [path, text] of changed)
        await (text === undefined ? project.remove(path) : project.save(path, text));

      const paths = changed.map(([path]) => path);
      const ghost = await project.run(['check', ...modes[mode](paths)], { env: warmBuilds });
      const own = runOwn(project.root, sample.own);
      expect(own.status !== 0, own.output).toBe(status.length > 0);
      expect(ghost.code, ghost.stdout).toBeOneOf(own.status === 0 ? [0] : status);
      const bugs = eventsOf(ghost, 'finding').filter(({ verdict }) => verdict === 'bug');
      if (blames)
        expect(
          bugs.map(({ file }) => file),
          ghost.stdout,
        ).toEqual([blames]);
    });
});
