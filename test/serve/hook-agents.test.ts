import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { agentCommand } from '../../src/serve/hooks/install/command.js';
import { createProject, ghostMain } from '../support/ghost.js';
import { commitAll } from '../support/git.js';

const double = (body) => `def double(n: int) -> int:\n    return ${body}\n`;
const files = {
  'pytest.ini': '[pytest]\npythonpath = .\n',
  'calc.py': double('n * 2'),
  'test_calc.py': 'from calc import double\n\n\ndef test_double():\n    assert double(4) == 8\n',
};

/** Calls the command that is installed, as the agents do. */
function agentIn({ root }, fields, timeLimit?) {
  const send = async (payload) => {
    const input = JSON.stringify({ cwd: root, ...fields, ...payload });
    const { stdout } = await execa('sh', ['-c', agentCommand(root, 'claude', timeLimit)], {
      input,
      cwd: root,
    });
    return stdout === '' ? undefined : JSON.parse(stdout);
  };
  return {
    send,
    prompt: () => send({ hook_event_name: 'UserPromptSubmit' }),
    async edit(file = 'calc.py') {
      const tool_input = { file_path: join(root, file) };
      const answer = await send({ hook_event_name: 'PostToolUse', tool_name: 'Edit', tool_input });
      return answer?.hookSpecificOutput.additionalContext;
    },
    stop: () => send({ hook_event_name: 'Stop', stop_hook_active: false }),
  };
}

test('an agent hears of its bug at each edit, is sent back once, and is not blamed for that of another', async () => {
  const project = await createProject({
    ...files,
    'ghost.toml': '[watcher]\nwrite_tests = false\n',
    '.gitignore': '.env\n',
    '.env': 'API_TOKEN=123456789012\n',
  });
  commitAll(project.root);
  await project.watch();
  const first = agentIn(project, { session_id: 'first' });
  expect(await first.prompt()).toBeUndefined();
  await project.save('calc.py', double('n * 3'));
  const told = await first.edit();
  expect(told).toMatch(/^Ghost: \[\w+\] bug calc\.py:2 double: .*12 == 8/);
  expect(await first.edit()).toBe(told);

  const second = agentIn(project, { session_id: 'second' });
  await second.prompt();
  expect(await second.edit()).toMatch(
    /^Ghost: \[(\w+)\] bug .*12 == 8.*\nOpen from before your edits: \[\1\]\.$/s,
  );
  expect(await second.stop()).toBeUndefined();

  expect(await first.stop()).toEqual({ decision: 'block', reason: expect.stringContaining('12 == 8') });
  expect(await first.stop()).toBeUndefined();

  await project.save('calc.py', 'def double(');
  expect(await first.edit()).toMatch(/^Ghost: calc\.py was skipped: it does not parse at line 1/);
  const unparsed = { decision: 'block', reason: expect.stringContaining('does not parse') };
  expect(await first.stop()).toEqual(unparsed);
  await first.prompt();
  await project.save('calc.py', 'def double((');
  expect(await first.stop()).toEqual(unparsed);
  await project.save('calc.py', double('n * 2'));
  expect(await first.edit()).toBe('Ghost: No findings. calc.py: 1 test passed.');

  // Cursor runs its own hook and Claude's, and this time the edit is made through the shell.
  const cursor = agentIn(project, {
    cwd: undefined,
    conversation_id: 'third',
    workspace_roots: [project.root],
  });
  const twice = async (payload) =>
    (await Promise.all([1, 2].map(() => cursor.send(payload)))).filter(Boolean);
  await cursor.send({ hook_event_name: 'beforeSubmitPrompt' });
  const write = { tool_name: 'Write', tool_use_id: 'a', tool_input: { file_path: 'calc.py' } };
  expect(await twice({ hook_event_name: 'postToolUse', ...write })).toEqual([
    { additional_context: 'Ghost: No findings. calc.py: 1 test passed.' },
  ]);
  await project.save('calc.py', double('123456789012'));
  expect(await twice({ hook_event_name: 'stop', status: 'completed', loop_count: 0 })).toEqual([
    { followup_message: expect.stringContaining('[redacted] == 8') },
  ]);

  // Nothing tells when this turn began.
  expect(await agentIn(project, {}).stop()).toMatchObject({ decision: 'block' });
});

/** An agent that has had its answer to an edit whose effect only a long search shows. The rare case is slow, so that the answer comes first. */
async function editRareCase() {
  const withRareCase =
    'def double(n: int) -> int:\n    if n * 7 + 3 == 5001:\n        sum(range(10**7))\n        return 1\n    return n * 2\n';
  const project = await createProject({
    ...files,
    'calc.py': withRareCase,
    'other.py': 'RATE = 1\n',
    'ghost.toml': '[watcher]\nwrite_tests = false\n',
  });
  commitAll(project.root);
  const ghost = await project.watch();
  const agent = agentIn(project, { session_id: 'one' });
  await agent.prompt();
  await project.save('calc.py', double('n * 2'));
  return { project, ghost, agent, first: await agent.edit() };
}

test('a change that only a long search shows does not hold up the answer, and is told at the next edit', async () => {
  const { project, ghost, agent, first } = await editRareCase();
  await ghost.next('finding');
  await project.save('other.py', 'RATE = 2\n');
  const second = await agent.edit('other.py');
  // On a slow machine the search may end before the hook has started.
  const isEarly = first.includes('goes on');
  expect(isEarly ? second : first).toMatch(/changed calc\.py:\d double: double\(714\) gave 1 before/);
  expect(await agent.edit('other.py')).not.toContain('double(714)');
  expect((await agent.stop())?.decision).toBeUndefined();
});

test('with no next edit, such a change is told once at the stop', async () => {
  const { agent, first } = await editRareCase();
  const atStop = await agent.stop();
  const told = [first, atStop?.reason].filter((text) => text?.includes('double(714) gave 1 before'));
  expect(told).toHaveLength(1);
  expect(await agent.stop()).toBeUndefined();
});

test("Ghost's own trouble is never taken for a pass, and holds nobody up", async () => {
  const project = await createProject({ ...files, 'ghost.toml': '[tests\n' });
  const agent = agentIn(project, { session_id: 'one' });
  expect(await agent.edit()).toMatch(/^Ghost: Could not run everything: .*ghost\.toml/);
  expect(await agent.edit()).toMatch(/^Ghost: Could not run everything: [^\n]*ghost\.toml[^\n]*$/);
  expect(await agent.stop()).toEqual({ systemMessage: expect.stringContaining('ghost.toml') });

  await project.save('ghost.toml', '');
  await project.save('calc.py', `import time\n\ntime.sleep(600)\n\n\n${double('n * 2')}`);
  const hurried = agentIn(project, { session_id: 'two' }, 1);
  expect(await hurried.edit()).toContain('did not end within 1 s');
  expect(await hurried.edit()).toBe('Ghost: Not checked until you finish, since it takes too long: calc.py.');

  const call = (...args) =>
    execa(process.execPath, [ghostMain, 'hook', ...args], { input: '{', reject: false });
  expect(await call()).toMatchObject({
    exitCode: 0,
    stdout: '',
    stderr: expect.stringContaining('not JSON'),
  });
  expect(await call('--unknown')).toMatchObject({ exitCode: 1, stdout: '' });
});
