import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dismissFinding } from '../../../src/findings/dismiss.js';
import { readVersions } from '../../../src/judge/baseline/versions.js';
import { loadProject } from '../../../src/languages/open-project.js';
import { acceptFindings } from '../../../src/pipeline/accept-findings.js';
import { compareLive } from '../../../src/pipeline/check/live/compare-live.js';
import { openSession } from '../../../src/pipeline/session.js';
import { readFindings } from '../../../src/state/findings.js';
import { openMapped } from '../../select/mapped-project.js';
import { useAppsPython } from '../../support/apps.js';
import { install } from '../../support/runners.js';
import { openNotes, pythonProject, scriptProject } from './projects.js';

const nodeTest = scriptProject('node --test', "const { describe, it } = require('node:test');");
const open = async (root) => openSession({ project: await loadProject(root), emit() {}, sandbox: true });

/** The live comparison alone. By symbol it gives the call, what that did before, and what it does now. */
async function compare({ root, source, edit, first }, edits) {
  edit(edits);
  // With no map, the tests that passed are all that is known.
  rmSync(join(root, '.ghost/map'), { recursive: true, force: true });
  const session = await open(root);
  const versions = await readVersions(root, session.index, [source], 'HEAD');
  const request = { files: [source], versions, results: first.results, explained: [], isReview: true };
  const { failingTests, tried } = await compareLive(session, request);
  const changes = failingTests.map(({ blame, wording }) => [blame.symbol, Object.values(wording.change)]);
  return { changes: Object.fromEntries(changes), tried: tried.map(({ name }) => name) };
}

describe('in JavaScript', () => {
  test('each slip that the tests miss is shown, and no refactoring is', async () => {
    const project = await openNotes(nodeTest);
    const slips = await compare(project, [
      ['await this.repo.remove(id);', ''],
      ['(page - 1) * 20', 'page * 20'],
      ['await this.repo.store', 'this.repo.store'],
      ['size: title.length', 'size: title.length + 1'],
      ['if (note.isLate)', 'if (!note.isLate)'],
      ['yield note.title', 'yield note.id'],
      ['visits.push(path);', ''],
    ]);
    expect(slips.changes).toEqual({
      'Notes.remove': ['Notes.remove(7)', 'calls this.repo.remove(7)', 'does not'],
      'Notes.list': ['Notes.list(2)', 'calls this.repo.list(20, 20)', 'calls this.repo.list(40, 20)'],
      'Notes.publish': [
        'Notes.publish({ id: 1 })',
        'awaits this.repo.store({ id: 1 })',
        'does not wait for it',
      ],
      'Notes.#stamp': ["Notes.#stamp('tea')", 'size: 3', 'size: 4'],
      'Notes.warn': [
        expect.any(String),
        'does not call this.mailer.send',
        "calls this.mailer.send('late', 3)",
      ],
      'Notes.titles': ['Notes.titles({})', "[0]: 'a'", '[0]: 1'],
      visit: [expect.stringContaining("visit({ path: '/a' }"), "leaves visits ['/a']", 'leaves visits []'],
    });

    const refactored = await compare(project, [
      // Reordered, extracted and logged.
      [
        "await this.repo.remove(id);\n    this.mailer.send('removed', id);\n  }",
        "this.#tell(id);\n    console.log('removing', id);\n    const { repo } = this;\n    await repo.remove(id);\n  }\n  #tell(id) { this.mailer.send('removed', id); }",
      ],
      // A value is kept for later.
      [
        'return await this.repo.list((page - 1) * 20, 20);',
        'this.latest ??= this.repo.list(page * 20 - 20, 20);\n    return this.latest;',
      ],
      // A private helper gets another contract.
      ['return this.#stamp(note?.title.trim());', 'return this.#stamp(note.title.trim())[0];'],
      ['return { id: randomUUID()', 'return [{ id: randomUUID()'],
      ['size: title.length };', 'size: title.length }];'],
      // A helper is written out, and a loop is not.
      ['assign(note, { title });', 'note.title = title;'],
      [
        'const titles = [];\n    for (const note of notes) titles.push(note.title.toUpperCase());',
        'const titles = notes.map(({ title }) => title.toUpperCase());',
      ],
    ]);
    expect(refactored.changes).toEqual({});
    expect(refactored.tried).toEqual([
      'Notes.remove',
      'Notes.list',
      'Notes.touch',
      'Notes.rename',
      'Notes.shout',
    ]);
  });
});

describe('in Python', () => {
  test('each slip that the tests miss is shown, and no refactoring is', async () => {
    const project = await openNotes(pythonProject('unittest'));
    const slips = await compare(project, [
      ['        self.repo.remove(id)\n', ''],
      ['(page - 1) * 20', 'page * 20'],
      ['await self.repo.store', 'self.repo.store'],
      ['self.count += 1', 'self.count += 2'],
      ['if note["late"]', 'if not note["late"]'],
      ['yield note["title"]', 'yield note["id"]'],
    ]);
    expect(slips.changes).toEqual({
      'Notes.remove': ['Notes.remove(7)', 'calls self.repo.remove(7)', 'does not'],
      'Notes.list': ['Notes.list(2)', 'calls self.repo.list(20, 20)', 'calls self.repo.list(40, 20)'],
      'Notes.publish': [
        'Notes.publish({ id: 1 })',
        'awaits self.repo.store({ id: 1 })',
        'does not wait for it',
      ],
      'Notes.touch': ["Notes.touch({ title: ' tea ' })", 'leaves self.count 1', 'leaves self.count 2'],
      'Notes.warn': [
        expect.any(String),
        'does not call self.mailer.send',
        "calls self.mailer.send('late', 3)",
      ],
      'Notes.titles': ['Notes.titles(<list_iterator>)', "[0]: 'a'", '[0]: 1'],
    });

    const refactored = await compare(project, [
      [
        'self.repo.remove(id)\n        self.mailer.send("removed", id)\n',
        'self._tell(id)\n        log.info("removing %s", id)\n        self.repo.remove(id=id)\n\n    def _tell(self, id):\n        self.mailer.send("removed", id)\n',
      ],
      [
        'return self.repo.list((page - 1) * 20, 20)',
        'self._latest = self.repo.list(page * 20 - 20, 20)\n        return self._latest',
      ],
      ['self._stamp(note', 'self._describe(note'],
      ['def _stamp', 'def _describe'],
      ['= 404', '= HTTPStatus.NOT_FOUND'],
      ['_seen = []', '_seen = {}'],
      ['self, visit', 'self, warn'],
      ['visit()', 'warn()'],
      [
        'titles = []\n        for note in notes:\n            titles.append(note["title"].upper())',
        'titles = [note["title"].upper() for note in notes]',
      ],
    ]);
    expect(refactored.changes).toEqual({});
    expect(refactored.tried).toEqual([
      'Notes.__init__',
      'Notes.remove',
      'Notes.list',
      'Notes.touch',
      'Notes.each',
      'Notes.shout',
      'Notes.publish',
      'Notes.warn',
    ]);
  });
});

const django = {
  ...pythonProject('unittest'),
  'ghost.toml': '',
  'manage.py': `import os, sys
from django.core.management import execute_from_command_line
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")
execute_from_command_line(sys.argv)
`,
  'settings.py': '',
};

test.each([
  ['vitest', scriptProject('vitest --globals'), (root) => install(root, 'vitest')],
  ['jest', scriptProject('jest'), (root) => install(root, 'jest')],
  ['mocha', scriptProject('mocha'), (root) => install(root, 'mocha')],
  ['pytest', pythonProject('pytest'), undefined],
  ['Django', django, useAppsPython],
])('%s says which test made a call', async (_runner, files, prepare) => {
  const { changes } = await compare(await openNotes(files, prepare), [['(page - 1) * 20', 'page * 20']]);
  expect(Object.keys(changes)).toEqual(['Notes.list']);
});

test('the search varies a call whose values no code spells out', async () => {
  const project = await openMapped({
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'node --test' } }),
    'price.js': `export function price({ coupon, seats }) {
  const sum = [...String(coupon)].reduce((all, letter) => all * 31 + letter.charCodeAt(0), 0);
  return sum % 1000003 === ${[...'SPRING'].reduce((all, letter) => all * 31 + letter.charCodeAt(0), 0) % 1000003} ? seats * 7 : 0;
}
`,
    'order.json': '{ "coupon": "SPRING", "seats": 3 }',
    'test/price.test.js': `import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { price } from '../price.js';
test('prices', () => void price(JSON.parse(readFileSync('order.json', 'utf8'))));
`,
  });
  project.edit('price.js', '? seats *', '? Math.min(seats, 40) *');
  const { events } = await project.check(['price.js']);
  expect(events.find(({ type }) => type === 'finding')).toMatchObject({
    symbol: 'price',
    change: { input: expect.stringContaining("coupon: 'SPRING'"), now: '280' },
  });
});

describe('a finding', () => {
  // The search must not find the class, or it would report the slip first.
  const files = {
    ...nodeTest,
    'notes.js': nodeTest['notes.js'].replace('{ Notes, visit }', '{ Notes: [Notes].at(0), visit }'),
  };
  const slip = ["this.mailer.send('removed', id);", ''];
  const list = async ({ root }) =>
    (await readFindings(root)).map(
      ({ verdict, symbol, failingTests }) =>
        `${verdict} ${symbol}${failingTests[0].stillPasses ? '' : ' by the search'}`,
    );

  test('outlasts a check, and closes when the edit is undone or a test asks for it', async () => {
    const project = await openNotes(files);
    project.edit([slip]);
    const { events } = await project.check(['notes.js']);
    expect(events.find(({ type }) => type === 'finding')).toMatchObject({
      detail: 'Seen in "removes" in test/notes.test.js, which still passes.',
    });
    await project.check(['notes.js'], { occasion: 'save' });
    expect(await list(project)).toEqual(['changed Notes.remove']);

    project.edit([]);
    await project.check(['notes.js']);
    expect(await list(project)).toEqual([]);

    project.edit([slip]);
    await project.check(['notes.js']);
    const asking = "it('is silent', () => new Notes({ remove() {} }, { send: assert.fail }).remove(1));\n";
    project.write('test/notes.test.js', nodeTest['test/notes.test.js'] + asking);
    await project.check(['test/notes.test.js'], { occasion: 'save' });
    expect(await list(project)).toEqual([]);
  });

  test('stays open while its own test cannot speak, though others pass', async () => {
    const project = await openNotes(files);
    const tests = `${nodeTest['test/notes.test.js']}it('takes any', () => new Notes({ remove() { throw 1; } }).remove(1).catch(() => {}));\n`;
    project.write('test/notes.test.js', tests);
    project.edit([slip]);
    await project.check(['notes.js']);
    const failsOnCopies = "it('removes', async () => { assert.ok(!process.env.GHOST_LIVE);";
    project.write('test/notes.test.js', tests.replace("it('removes', async () => {", failsOnCopies));
    await project.check(['notes.js', 'test/notes.test.js']);
    expect(await list(project)).toEqual(['changed Notes.remove']);
  });

  test.each([
    ['accepted', async (root, finding) => acceptFindings(await open(root), [finding])],
    ['dismissed', (root, finding) => dismissFinding(root, () => {}, finding)],
  ])('that is %s stays closed, and the next slip is news', async (_how, close) => {
    const project = await openNotes(files);
    project.edit([slip]);
    await project.check(['notes.js']);
    await close(project.root, (await readFindings(project.root))[0]);
    await project.check(['notes.js']);
    expect(await list(project)).toEqual([]);

    project.edit([slip, ['repo.remove(id)', 'repo.remove(id + 1)']]);
    await project.check(['notes.js']);
    expect(await list(project)).toEqual(['changed Notes.remove']);
  });
});
