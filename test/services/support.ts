import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { openBox } from '../../src/sandbox/box.js';
import { createSandbox } from '../../src/sandbox/choose.js';
import { readSettings } from '../../src/sandbox/settings.js';
import { postgresql } from '../../src/services/postgresql.js';
import { redis } from '../../src/services/redis.js';
import { Services } from '../../src/services/services.js';
import { projectOf } from '../support/folder.js';

export const hasServers = [postgresql, redis].every((kind) => {
  try {
    return Boolean(kind.describe(kind.port, { users: [], databases: [] }, process.env));
  } catch {
    return false;
  }
});

/** A server of the test's own, on a free port of the host. */
export async function listen(onConnection) {
  const server = createServer((socket) => onConnection(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { port: server.address().port, close: () => once(server.close(), 'close') };
}

export async function freePort() {
  const { port, close } = await listen(() => {});
  await close();
  return port;
}

/** The services of a miniature project. `run` runs a shell script as a run of tests, and gives what it printed. */
export function openServices({ backEnd, view }, files, config) {
  const project = projectOf(files, config);
  const settings = readSettings(project.variables.user);
  const sandbox = view
    ? { name: backEnd.name, open: (request) => openBox(backEnd, settings, request, view) }
    : createSandbox(backEnd, settings);
  const said = [];
  const say = (message) => said.push(message);
  const findTools = async () => ({ toolchains: [] });
  const services = new Services({ project, sandbox, findTools, onNotice: say, onProgress: say });
  onTestFinished(() => services.close());

  const run = async (script, purpose = {}) => {
    // A file that is written within a clock tick of `setup` may have changed under it, so `setup` would run again.
    await sleep(20);
    return services.run(purpose, async (access, signal) => {
      const box = await (access?.sandbox() ?? sandbox).open({ root: project.root, readable: [] });
      const command = { file: '/bin/sh', args: ['-c', script], cwd: box.root, env: {} };
      const { output } = await box.start(command, { timeMs: 120_000, signal }).exit;
      await box.close();
      return output.trim();
    });
  };
  const setups = () => said.filter((message) => message === 'Running the setup command').length;
  return { project, services, run, said, setups };
}

/** A shell command that sends a line to a port, and prints the answer or the error's code. */
export function talk(port, line, host = '127.0.0.1') {
  const program = `
    const socket = require('net').connect(${port}, '${host}', () => socket.write('${line}'));
    socket.on('data', (data) => { console.log(String(data)); socket.end(); });
    socket.on('error', ({ code }) => console.log(code));`;
  return `node -e "${program}"`;
}
