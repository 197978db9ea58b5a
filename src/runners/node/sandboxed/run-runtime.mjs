// Usage: run-runtime.mjs SETTINGS FILE...
// Neither Bun nor Deno takes a reporter of ours. What they print tells how far a file has got, and their JUnit
// report has the last word. Each file gets a process, since one that does not load ends Deno's whole run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { failFile, send } from './report.cjs';

const [settings, ...files] = process.argv.slice(2);
const { name, program, args } = JSON.parse(settings);
const runtime = await import(`../../${name}/sandboxed/output.mjs`);
const waiting = files.filter(existsSync);
const keptOutput = 200_000;
const longestLine = 10_000;
/** A process that a test left behind may hold the pipes open. */
const drainMs = 500;

await Promise.all(Array.from({ length: Math.ceil(availableParallelism() / 2) }, work));
send('end');

async function work() {
  for (let file = waiting.shift(); file; file = waiting.shift()) {
    send('start', { file });
    const report = join(dirname(process.env.GHOST_REPORT), `${process.pid}-${crypto.randomUUID()}.xml`);
    const run = await runFile(file, report);
    const verdict = runtime.conclude({ ...run, xml: existsSync(report) ? readFileSync(report, 'utf8') : '' });
    if (verdict?.broken) send('broken', { message: verdict.broken });
    if (!verdict?.results) {
      // Leaving without `end` tells Ghost that the file died.
      await new Promise((written) => process.stderr.write(runtime.lastWords(run.output), written));
      process.exit(run.code ?? 1);
    }
    for (const result of verdict.results) send('result', { file, ...result });
    if (verdict.error) failFile(file, verdict.error);
    send('done', { file });
  }
}

async function runFile(file, report) {
  const child = spawn(program, [...args, ...runtime.argumentsFor(file, report)], {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const run = { output: '', began: false };
  const follow = runtime.follower((type, fields) => {
    run.began = true;
    send(type, { file, ...fields });
  });
  for (const stream of [child.stdout, child.stderr]) {
    let open = '';
    stream.setEncoding('utf8').on('data', (text) => {
      run.output = (run.output + text).slice(-keptOutput);
      const lines = (open + text).split('\n').map((line) => line.slice(-longestLine));
      open = lines.pop();
      // Deno names a test before it runs, and ends the line afterwards.
      for (const line of [...lines, open]) follow(line);
    });
  }
  child.on('exit', () =>
    setTimeout(() => {
      child.stdout.destroy();
      child.stderr.destroy();
    }, drainMs).unref(),
  );
  const [code] = await once(child, 'close');
  return { ...run, code };
}
