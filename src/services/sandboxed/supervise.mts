// Starts a project's servers from a template, and keeps them until Ghost hangs up. See ../protocol.ts.
import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Server, SuperviseJob, SuperviseRequest } from '../protocol.js';
import { receive, reply } from './line.mjs';
import { watchReads } from './watch-reads.mjs';

const keptCharacters = 4000;
const pollMs = 5;
const nobody = 65_534;

const job = (await receive<SuperviseJob>()) as SuperviseJob;
const root = process.cwd();
const data = join(job.data ?? tmpdir(), 'data');
/** Root is root here only without a user namespace, and can then give the servers another user. */
const owner = process.getuid?.() === 0 ? { uid: nobody, gid: nobody } : undefined;
const stoppable = new Map<ChildProcess, NodeJS.Signals>();
const used = new Set<number>();
let isStopping = false;

if (job.from) await serve(job.from);
else initialise();
process.exit(0);

function initialise(): void {
  for (const server of job.servers) mkdirSync(dataFolder(server), { recursive: true, mode: 0o755 });
  giveToOwner();
  for (const server of job.servers) {
    for (const { argv, input } of server.init) {
      const [file = '', ...args] = argv;
      const ran = spawnSync(file, args, { ...owner, cwd: dataFolder(server), input, encoding: 'utf8' });
      if (ran.status !== 0) fail(`${server.title} could not be set up.`, ran.error?.message ?? ran.stderr);
    }
  }
  save();
}

async function serve(template: string): Promise<void> {
  copy(template, data);
  giveToOwner();
  const collectReads = job.observes ? watchReads(job.sockets !== undefined) : undefined;
  // In order, since one may need those before it.
  for (const server of job.servers) await start(server);
  if (collectReads) reply({ type: 'reads', ...collectReads().reads });
  reply({ type: 'ready' });
  let request = await receive<SuperviseRequest>();
  for (; request === 'ask'; request = await receive<SuperviseRequest>()) {
    // A connection that came just before the question is counted first.
    await setImmediate();
    reply({ type: 'used', ports: [...used] });
  }
  await stopServers();
  if (request === 'save') save();
}

async function start(server: Server): Promise<void> {
  const { title, port, known } = server;
  const [file = '', ...args] = server.argv;
  const place = known ? { ...owner, cwd: dataFolder(server) } : { cwd: root };
  const child = spawn(file, args, { ...place, env: { ...process.env, PORT: String(port) } });
  let output = '';
  let hasSaidReady = known === undefined;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output += text;
      if (known && output.includes(known.readyText)) hasSaidReady = true;
      output = output.slice(-keptCharacters);
    });
  }
  child.on('error', (error) => fail(`${title} could not start.`, error.message));
  child.on('exit', async (code, signal) => {
    // A command may leave its server in the background.
    if (isStopping || (code === 0 && !known)) return;
    await Promise.race([once(child, 'close'), sleep(200)]);
    fail(`${title} ended with ${signal ?? `status ${code}`}.`, output);
  });
  if (known) stoppable.set(child, known.stopSignal);

  // Counted in polls, so that a laptop's sleep does not use the time up.
  for (let waitedMs = 0; waitedMs < job.startLimitMs; waitedMs += pollMs) {
    const host = hasSaidReady ? await listeningHost(port) : undefined;
    if (host) return job.sockets ? openSocket(job.sockets, host, port) : undefined;
    await sleep(pollMs);
  }
  fail(`${title} did not open port ${port} within ${job.startLimitMs / 1000} s.`, output);
}

async function listeningHost(port: number): Promise<string | undefined> {
  for (const host of ['127.0.0.1', '::1']) {
    const socket = connect({ host, port });
    try {
      await once(socket, 'connect');
      return host;
    } catch {
      // Not yet, or not on this address.
    } finally {
      socket.destroy();
    }
  }
  return undefined;
}

async function openSocket(folder: string, host: string, port: number): Promise<void> {
  const listener = createServer({ allowHalfOpen: true }, (client) => {
    used.add(port);
    const target = connect({ host, port, allowHalfOpen: true, noDelay: true });
    pass(client, target);
    pass(target, client);
  });
  // A socket's path may have only 107 bytes.
  process.chdir(folder);
  await once(listener.listen(`./${port}`), 'listening');
  process.chdir(root);
}

function pass(from: Socket, to: Socket): void {
  from.on('error', () => to.destroySoon()).pipe(to);
}

async function stopServers(): Promise<void> {
  isStopping = true;
  for (const [child, signal] of stoppable) if (child.kill(signal)) await once(child, 'exit');
}

function save(): void {
  copy(data, job.saveTo as string);
}

function copy(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  execFileSync('cp', ['-Rp', `${from}/.`, to]);
}

function giveToOwner(): void {
  if (owner) execFileSync('chown', ['-R', `${owner.uid}:${owner.gid}`, data]);
}

function dataFolder({ port }: Server): string {
  return join(data, String(port));
}

function fail(what: string, output: string): never {
  console.error(`${what}\n${output}`.trim());
  process.exit(1);
}
