// The same service in both languages, with tests that run all of it and check next to nothing.
import { openMapped } from '../../select/mapped-project.js';

const script = `const { randomUUID } = require('node:crypto');
const { assign } = require('./support.js');
const visits = [];

class Notes {
  #opened = 0;
  constructor(repo, mailer) { this.repo = repo; this.mailer = mailer; this.count = 0; }
  async remove(id) {
    await this.repo.remove(id);
    this.mailer.send('removed', id);
  }
  async list(page) {
    return await this.repo.list((page - 1) * 20, 20);
  }
  async publish(note) {
    await this.repo.store(note);
  }
  touch(note) {
    this.count += 1;
    return this.#stamp(note?.title.trim());
  }
  #stamp(title) {
    return { id: randomUUID(), at: new Date(), text: 'by ' + randomUUID() + ' on ' + title, size: title.length };
  }
  rename(note, title) {
    assign(note, { title });
    this.repo.flush();
  }
  warn(note) {
    if (note.isLate) this.mailer.send('late', note.id);
  }
  *titles(notes) {
    for (const note of notes) yield note.title;
  }
  shout(notes) {
    const titles = [];
    for (const note of notes) titles.push(note.title.toUpperCase());
    this.mailer.send('titles', titles);
  }
}

const wrap = (handler) => (...given) => handler(...given);
const visit = wrap(({ path }, response) => {
  visits.push(path);
  response.status(200).end();
});

module.exports = { Notes, visit };
`;

const scriptTests = (header) => `${header}
const assert = require('node:assert');
const { Notes, visit } = require('../notes.js');
function open() {
  const repo = { remove: async () => {}, list: async () => [], store: async () => {}, flush() {} };
  return new Notes(repo, { send() {} });
}
describe('Notes', () => {
  it('removes', async () => { await open().remove(7); });
  it('lists', async () => assert.deepStrictEqual(await open().list(2), []));
  it('publishes', async () => { await open().publish({ id: 1 }); });
  it('touches', () => assert.ok(open().touch({ title: ' tea ' })));
  it('renames', () => open().rename({ title: 'a' }, 'b'));
  it('warns', () => open().warn({ id: 3, isLate: false }));
  it('shouts', () => open().shout([{ title: 'a' }]));
  it('gives titles', () => {
    const notes = [{ title: 'a', id: 1 }, { title: 'b', id: 2 }].values();
    assert.strictEqual([...open().titles({ [Symbol.iterator]: () => notes })].length, 2);
  });
  it('visits', () => visit({ path: '/a' }, { status: () => ({ end() {} }) }));
});
`;

export const scriptProject = (runner, header = '') => ({
  'package.json': JSON.stringify({ scripts: { test: runner } }),
  'notes.js': script,
  'support.js': 'exports.assign = (target, fields) => { Object.assign(target, fields); };\n',
  'test/notes.test.js': scriptTests(header),
});

const python = `import logging
from http import HTTPStatus
import time
import uuid

log = logging.getLogger(__name__)


class Notes:
    def __init__(self, repo, mailer):
        self.repo = repo
        self.mailer = mailer
        self.count = 0
        self.status = 404
        self._seen = []

    def remove(self, id):
        """Takes it out.

        For good.
        """
        self.repo.remove(id)
        self.mailer.send("removed", id)

    def list(self, page):
        return self.repo.list((page - 1) * 20, 20)

    async def publish(self, note):
        await self.repo.store(note)

    def touch(self, note):
        self.count += 1
        return self._stamp(note["title"].strip())

    def _stamp(self, title):
        text = f"""by {uuid.uuid4()}
on {title}"""
        return {"id": uuid.uuid4(), "at": time.time(), "text": text, "size": len(title)}

    def warn(self, note):
        if note["late"]:
            self.mailer.send("late", note["id"])

    def each(self, visit):
        if self.mailer.warn():
            visit()

    def titles(self, notes):
        for note in notes:
            yield note["title"]

    def shout(self, notes):
        titles = []
        for note in notes:
            titles.append(note["title"].upper())
        self.mailer.send("titles", titles)
`;

const pythonTests = `import asyncio
import unittest
from unittest.mock import AsyncMock, Mock

from notes import Notes


class NotesTest(unittest.TestCase):
    def setUp(self):
        self.notes = Notes(Mock(store=AsyncMock()), Mock())

    def test_removes(self): self.notes.remove(7)
    def test_lists(self): self.notes.list(2)
    def test_publishes(self): asyncio.run(self.notes.publish({"id": 1}))
    def test_touches(self): assert self.notes.touch({"title": " tea "})["text"].endswith("\\non tea")
    def test_warns(self): self.notes.warn({"id": 3, "late": False})
    def test_visits(self): self.notes.each(lambda: None)
    def test_shouts(self): self.notes.shout([{"title": "a"}])
    def test_gives_titles(self):
        notes = iter([{"title": "a", "id": 1}, {"title": "b", "id": 2}])
        assert len(list(self.notes.titles(notes))) == 2
`;

export const pythonProject = (framework) => ({
  'ghost.toml': `[tests]\nframework = "${framework}"\n`,
  'notes.py': python,
  'test_notes.py': pythonTests,
});

/** `change` makes all the edits in the committed source, and gives by symbol what the live comparison then reports. */
export async function openNotes(files, prepare = undefined) {
  const project = await openMapped(files, prepare);
  const source = 'notes.js' in files ? 'notes.js' : 'notes.py';
  const edit = (edits) => {
    const replace = (text, [from, to]) => {
      if (!text.includes(from)) throw new Error(`${source} has no ${from}`);
      return text.replace(from, to);
    };
    project.write(source, edits.reduce(replace, files[source]));
  };
  return { ...project, source, edit };
}
