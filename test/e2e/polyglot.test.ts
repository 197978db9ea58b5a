import { describe, expect } from 'vitest';
import { samples } from '../languages/samples/index.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { runOwn, settingsFor, testWith, warmBuilds } from '../support/polyglot.js';

const block = (code) => `Here you are:\n\`\`\`\n${code}\n\`\`\``;

describe.each(samples.filter(({ command }) => command))(
  '$name',
  ({ needs, files, source, symbol, testFile, command, reply, tests, breaking }) => {
    testWith(...needs)(
      'a model’s test is healed and kept, and a breaking save becomes a finding',
      async () => {
        const server = await startModelServer(({ system }) => {
          if (/write unit tests/.test(system))
            return block(reply(tests.good, tests.mistaken, tests.empty, tests.shell));
          return /fix one/.test(system) ? block(reply(tests.healed)) : 'I cannot help with that.';
        });
        const project = await createProject({
          ...files,
          'ghost.toml': settingsFor(server),
        });
        const generated = await project.run(['generate', source, '--symbol', symbol], { env: warmBuilds });
        expect(generated.code, generated.stdout).toBe(0);
        expect(eventsOf(generated, 'checked')).toMatchObject([{ file: source, passed: 1, failed: 0 }]);
        expect(eventsOf(generated, 'tests'), generated.stdout).toMatchObject([
          { testFile, kept: 2, healed: 1, dropped: 2 },
        ]);
        expect(project.read(testFile).match(/ghost: \S+, inferred/g)).toHaveLength(2);
        expect(project.read(source)).toBe(files[source]);
        const own = runOwn(project.root, command);
        expect(own.status, own.output).toBe(0);
        expect(own.output).toMatch(/above.?100|Tests run: 3/i);

        await project.remove('ghost.toml');
        const ghost = await project.watch({ env: warmBuilds });
        await project.save(source, files[source].replace(...breaking));
        const finding = await ghost.next('finding', ({ verdict }) => verdict === 'bug');
        expect(finding).toMatchObject({ file: source, symbol });
        expect(await ghost.next('checked')).toMatchObject({ file: source, passed: 1, failed: 2 });
        await project.save(source, files[source]);
        await ghost.next('resolved', ({ id }) => id === finding.id);
        await ghost.next('idle');
        expect(eventsOf(ghost, 'notice').filter(({ message }) => /needs a model/.test(message))).toHaveLength(
          1,
        );
        expect(eventsOf(ghost, 'error')).toEqual([]);
      },
    );
  },
);
