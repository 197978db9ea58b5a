import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { answerEvent } from '../../src/serve/hooks/agent/answer-event.js';
import { causedInTurn, filesChangedSince } from '../../src/serve/hooks/agent/blame.js';
import { findingKey } from '../../src/serve/hooks/agent/keys.js';
import { formatReply, parseAgentEvent, readInput } from '../../src/serve/hooks/agent/protocol.js';
import { foundSoFar } from '../../src/serve/hooks/check-files.js';
import { changeAgentSession, newAgentSession, readAgentSessions } from '../../src/state/agent-sessions.js';
import { findingRecords } from '../../src/state/findings.js';
import { createFolder, readFiles, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

const options = { sandbox: true, signal: new AbortController().signal, seconds: 60 };

test("Codex's patch names its files from the working folder", () => {
  const cwd = createFolder();
  const command = [
    '*** Begin Patch',
    '*** Add File: new one.py',
    '+*** Add File: only-text.py',
    '*** Update File: a/old.py',
    '*** Move to: a/../b/moved.py',
    `*** Delete File: ${cwd}/gone.py`,
    '*** End Patch',
  ].join('\r\n');
  const event = parseAgentEvent({
    hook_event_name: 'PostToolUse',
    cwd,
    tool_name: 'apply_patch',
    tool_input: { command },
  });
  expect(event.edited).toEqual(
    ['new one.py', 'a/old.py', 'b/moved.py', 'gone.py'].map((file) => join(cwd, file)),
  );
});

test.each([
  [{ hook_event_name: 'Stop', stop_hook_active: false }, true],
  [{ hook_event_name: 'Stop', stop_hook_active: true }, false],
  [{ hook_event_name: 'stop', status: 'completed', loop_count: 0 }, true],
  [{ hook_event_name: 'stop', status: 'completed', loop_count: 1 }, false],
  [{ hook_event_name: 'stop', status: 'aborted', loop_count: 0 }, false],
  [{ hook_event_name: 'afterFileEdit', file_path: 'a.py' }, true],
])('%j may be answered: %s', (payload, mayAnswer) => {
  expect(parseAgentEvent(payload)).toMatchObject({ mayAnswer });
});

test.each([
  [{ tool_input: { file_path: '/a.py' } }, { kind: 'edit', dialect: 'claude', edited: ['/a.py'] }],
  [
    { file_path: '/a.py', edits: [] },
    { kind: 'edit', dialect: 'cursor', edited: ['/a.py'] },
  ],
  [{ stop_hook_active: true }, { kind: 'stop', dialect: 'claude', mayAnswer: false }],
  [{ loop_count: 0 }, { kind: 'stop', dialect: 'cursor', mayAnswer: true }],
])('%j is understood without its name', (payload, event) => {
  expect(parseAgentEvent(payload)).toMatchObject(event);
});

test('input is read as it comes, and refused when it is no JSON or too large', async () => {
  const read = (...chunks) => readInput(Readable.from(chunks.map((chunk) => Buffer.from(chunk))));
  expect(await read()).toBeUndefined();
  expect(await read('\uFEFF{"a":', '1}\r\n')).toEqual({ a: 1 });
  expect(await read(Buffer.from('\uFEFF{"a":1}', 'utf16le'))).toEqual({ a: 1 });
  await expect(read('{"a"')).rejects.toThrow('is not JSON');
  await expect(read(Buffer.alloc(33 * 1024 * 1024))).rejects.toThrow('larger than 32 MB');
  for (const payload of [null, [], 3, { hook_event_name: 'constructor' }])
    expect(parseAgentEvent(payload)).toBeUndefined();
});

test('a long answer is cut to whole characters, in the words of each agent', () => {
  const { followup_message: text } = formatReply(
    { kind: 'stop', dialect: 'cursor' },
    { toAgent: '👻'.repeat(9000) },
  );
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(6000);
  expect(text).toMatch(/^(👻)+\n… `ghost findings`/u);
  expect(formatReply({ kind: 'stop', dialect: 'claude' }, { toPerson: 'late' })).toEqual({
    systemMessage: 'late',
  });
});

test('nothing is said of a file that is not source, is ignored, was only read or is in no project', async () => {
  const source = 'def f(:\n';
  const cwd = createFolder({
    'ghost.toml': '',
    '.gitignore': 'made/\n',
    'made/a.py': source,
    'a.py': source,
  });
  const loose = createFolder({ 'a.py': source });
  for (const [folder, tool_name, file_path] of [
    [cwd, 'Write', 'notes.md'],
    [cwd, 'Write', 'made/a.py'],
    [cwd, 'Read', 'a.py'],
    [cwd, 'Write', join(loose, 'a.py')],
    [loose, 'Write', 'a.py'],
  ]) {
    const event = parseAgentEvent({
      hook_event_name: 'PostToolUse',
      cwd: folder,
      tool_name,
      tool_input: { file_path },
    });
    expect(await answerEvent(event, options)).toEqual({});
  }
  expect(Object.keys(readFiles(loose))).toEqual(['a.py']);
});

test("a turn's changes leave out Ghost's own tests, and all that is older", async () => {
  const root = createFolder({ 'a.py': '', 'b.py': '' });
  commitAll(root);
  writeFiles(root, {
    'a.py': '1',
    'new folder/c.py': '',
    'test_a_ghost.py': "# Ghost's tests for a.py. A test that you edit is yours to keep.\n",
  });
  expect(await filesChangedSince(root, undefined)).toEqual([
    join(root, 'a.py'),
    join(root, 'new folder/c.py'),
  ]);
  commitAll(root);
  expect(await filesChangedSince(root, Date.now() - 600_000)).toContain(join(root, 'a.py'));
  expect(await filesChangedSince(root, Date.now() + 600_000)).toEqual([]);
});

test("a finding is the turn's own, unless it is older, never passed or lies in somebody's uncommitted work", async () => {
  const root = createFolder({ 'clean.py': '', 'theirs.py': '' });
  commitAll(root);
  writeFiles(root, { 'theirs.py': '1' });
  const turnAt = Date.now() + 600_000;
  const finding = (id, file, at, summary = '', quiet = false) => ({
    id,
    file,
    quiet,
    openedAt: new Date(at).toISOString(),
    failingTests: [
      {
        kind: 'file-failed',
        testFile: 'test/cart.py',
        wording: { summary: `test/cart.py fails: ${summary}` },
      },
    ],
  });
  const own = [
    finding('a', 'clean.py', turnAt),
    finding('b', 'theirs.py', turnAt, "cannot import name 'total' from 'shop.cart'"),
  ];
  const others = [
    finding('c', 'clean.py', turnAt - 1),
    finding('d', 'theirs.py', turnAt, "No module named 'cartoon'"),
    finding('e', 'clean.py', turnAt, '', true),
  ];
  const check = { root, paths: [join(root, 'shop/cart.py')], outcome: { findings: [...own, ...others] } };
  expect(await causedInTurn(newAgentSession('', turnAt), check)).toEqual(own.map(findingKey));
});

test('a check that runs out of time still gives the bug that was found in this version of the file', async () => {
  const root = createFolder({ 'a.py': '' });
  const open = (id, openedAt) =>
    findingRecords.write(root, id, {
      id,
      verdict: 'bug',
      file: 'a.py',
      summary: '',
      failingTests: [],
      openedAt,
    });
  await open('stale', new Date(0).toISOString());
  await open('current', new Date(Date.now() + 600_000).toISOString());
  expect(await foundSoFar(root, ['a.py'], [])).toMatchObject([{ id: 'current' }]);
  const failed = { type: 'checked', file: 'a.py', passed: 0, failed: 1 };
  expect(await foundSoFar(root, ['a.py'], [failed])).toHaveLength(2);
});

test('what is remembered is bounded', async () => {
  const root = createFolder();
  const many = Array.from({ length: 400 }, (_, at) => String(at));
  for (let turnAt = 1; turnAt <= 22; turnAt++)
    await changeAgentSession(root, { id: `../${turnAt}`, turnAt }, ({ told }) => told.push(...many));
  const sessions = await readAgentSessions(root);
  expect(sessions).toHaveLength(20);
  expect(Math.min(...sessions.map(({ turnAt }) => turnAt))).toBe(3);
  expect(sessions[0].told).toEqual(many.slice(100));
});
