// What Ghost is compared with on a real project: pytest-testmon, `vitest --watch` or `jest --watch`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { pathInCopy } from '../applications/checkout.js';
import { buildSearchPath, runCommand, type Suite } from '../applications/own-command.js';
import { readSummary } from '../applications/runners.js';
import { confine } from '../confined.js';

export interface Peer {
  name: string;
  /** Call it at once after a save. Settles with the peer's result. */
  answer(): Promise<{ hasFailed: boolean }>;
  stop(): Promise<void>;
}

/** Ready for the first save. Nothing for a runner that has no such tool. */
export async function startPeer(suite: Suite): Promise<Peer | undefined> {
  if (suite.runner.name === 'pytest') return startTestmon(suite);
  if (suite.runner.name === 'vitest') return startWatch(suite, 'vitest', /for file changes/);
  if (suite.runner.name === 'jest') return startWatch(suite, 'jest', /Ran all test suites|No tests found/);
  return undefined;
}

async function startTestmon({ checkout, command, counts }: Suite): Promise<Peer> {
  const tools = join(checkout.repository, '.bench-testmon');
  const packages = ['--no-deps', '--target', pathInCopy(checkout, tools), 'pytest-testmon', 'coverage'];
  await execa('python3', ['-m', 'pip', 'install', ...packages], { env: { PATH: buildSearchPath(checkout) } });
  async function answer() {
    // With `-m` among the project's options, testmon would select nothing by itself.
    const args = ['--testmon', '--testmon-forceselect', '--quiet', '--tb=line'];
    // It keeps its bytecode, as it would for a person.
    const env = { PYTHONPATH: tools, PYTHONDONTWRITEBYTECODE: '' };
    const { output } = await runCommand(checkout, command, { args, env });
    return { hasFailed: (readSummary(output)?.counts.failed ?? 0) > counts.failed };
  }
  await answer();
  return { name: 'pytest --testmon', answer, stop: async () => {} };
}

async function startWatch({ checkout }: Suite, runner: string, endOfRun: RegExp): Promise<Peer> {
  const { copy, repository, project } = checkout;
  const command = ['npx', '--no', '--', runner, '--watch'];
  const { args, env } = confine(copy, command, { mountPoint: repository, cwd: project, env: { CI: '' } });
  const child = spawn('bwrap', args, { env });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output += stripVTControlCharacters(text);
      if (!endOfRun.test(output)) return;
      child.emit('answer', { hasFailed: (readSummary(output)?.counts.failed ?? 0) > 0 });
      output = '';
    });
  }
  const answer = async () => (await once(child, 'answer', { signal: AbortSignal.timeout(900_000) }))[0];
  await answer();
  return {
    name: `${runner} --watch`,
    answer,
    async stop() {
      child.kill();
      await once(child, 'close');
    },
  };
}
