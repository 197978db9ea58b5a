import { expect, test } from 'vitest';
import { runRounds } from '../../src/gate/stability.js';
import { probedProject } from '../support/probed.js';
import { install } from '../support/runners.js';

const javascript = `const fs = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const own = () => fs.mkdtempSync(tmpdir() + '/own-');
function timer() { setTimeout(() => {}, 60_000); }
function interval() { setInterval(() => {}, 10); }
function thrower() { setTimeout(() => { throw new Error('late'); }, 60_000).unref(); }
function soon() { setImmediate(() => { throw new Error('soon'); }); }
function rejection() { Promise.reject(new Error('lost')); }
function server() { return new Promise((done) => createServer().listen(0, '127.0.0.1', done)); }
function watcher() { fs.watch(own()); }
function descriptor() { fs.openSync(own() + '/a', 'w'); }
async function tidy() {
  clearInterval(setInterval(() => {}, 10));
  setInterval(() => {}, 60_000).unref();
  fs.watch(own()).close();
  fs.closeSync(fs.openSync(own() + '/a', 'w'));
  await (await fs.promises.open(own() + '/a', 'w')).close();
  await new Promise((done) => setTimeout(done, 1));
}
module.exports = { timer, interval, thrower, soon, rejection, server, watcher, descriptor, tidy };
`;

const python = `import asyncio, atexit, socket, threading
from concurrent.futures import ThreadPoolExecutor

kept = []
pool = ThreadPoolExecutor(1)
class Faulty:
    def __del__(self): raise KeyError("late")
async def work(): await asyncio.sleep(60)
async def start(): asyncio.create_task(work())
def timer(): threading.Timer(60, print).start()
def thread(): threading.Thread(target=threading.main_thread().join).start()
def failing():
    worker = threading.Thread(target=lambda: 1 / 0)
    worker.start()
    worker.join()
def task(): asyncio.run(start())
def unawaited(): work()
def unraisable(): Faulty()
def server(): kept.append(socket.create_server(("127.0.0.1", 0)))
def at_exit(): atexit.register(lambda: 1 / 0)
def tidy():
    pool.submit(int).result()
    threading.Thread(target=threading.Event().wait, daemon=True).start()
    stopped = threading.Timer(60, print)
    stopped.start()
    stopped.cancel()
    socket.create_server(("127.0.0.1", 0)).close()
    asyncio.run(asyncio.wait_for(asyncio.sleep(0), 5))
`;

const uncaught = (what) => `it leaves an error that nothing catches (${what})`;
/** A worker tells of the first group itself. The second shows only when the process goes on. */
const leftovers = {
  javascript: [
    {
      'timer()': 'it leaves a timer running',
      'interval()': 'it leaves a timer running',
      'await server()': 'it leaves a server listening',
      'watcher()': 'it leaves a file watcher open',
      'descriptor()': 'it leaves a file open',
      'await tidy()': undefined,
    },
    {
      'thrower()': uncaught('late'),
      'soon()': uncaught('soon'),
      'rejection()': 'it leaves a rejection that nothing handles (lost)',
    },
  ],
  python: [
    {
      'timer()': 'it leaves a timer running',
      'thread()': 'it leaves a thread running',
      'failing()': uncaught('ZeroDivisionError'),
      'task()': 'it leaves a task pending',
      'unawaited()': 'it never awaits work',
      'unraisable()': uncaught('KeyError'),
      'server()': 'it leaves a socket open',
      'tidy()': undefined,
    },
    { 'at_exit()': uncaught('ZeroDivisionError') },
  ],
};

const commands = { vitest: 'vitest', jest: 'jest', mocha: 'mocha', 'node:test': 'node --test' };

test.each([...Object.keys(commands), 'pytest'])(
  'refuses the tests that leave something behind, and no test beside them, in %s',
  async (framework) => {
    const manifest = JSON.stringify({ scripts: { test: commands[framework] } });
    const files =
      framework === 'pytest' ? { 'a.py': python } : { 'a.js': javascript, 'package.json': manifest };
    const { language, placement, runEnvironment, imports, run } = await probedProject(files, {
      config: { tests: { framework } },
      prepare: (root) => ['jest', 'vitest', 'mocha'].includes(framework) && install(root, framework),
    });
    const [atOnce, later] = leftovers[language.id];
    const wanted = { ...atOnce, ...later };
    const syntax = await language.testSyntax();
    const tests = Object.keys(wanted).map((statement, at) => {
      const found = {
        imports,
        setup: [statement],
        expression: '1',
        expected: { kind: 'equals', value: '1' },
      };
      return syntax.fromCase(`case ${at}`, found, placement.dialect);
    });
    const context = { language, syntax, placement, runEnvironment: { ...runEnvironment, layer: undefined } };

    const { refusals } = await runRounds(context, tests, new Map());
    const results = await run(...Object.keys(atOnce));

    expect(Object.fromEntries(Object.keys(wanted).map((name, at) => [name, refusals[at]]))).toEqual(wanted);
    expect(results.map(({ effect }) => effect)).toEqual(Object.values(atOnce));
  },
);
