// Usage: warm.mjs REPORT RUBY ARGUMENT...
// Holds a Ruby that has loaded Bundler and the test framework, for one job. See spare.rb.
// It speaks to Ghost in Ruby's place, since tests would notice it if Ruby had loaded a parser of JSON.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { serveJobs } from '../../node/sandboxed/serve-jobs.cjs';
import { remember } from '../../node/sandboxed/warm.cjs';

const [report, program, ...args] = process.argv.slice(2);
const ruby = spawn(program, [...args, '--wait'], { stdio: ['ignore', 'inherit', 'inherit', 'pipe'] });
const channel = ruby.stdio[3].setEncoding('utf8');
// If it cannot load, a cold run says why.
const giveUp = () => process.exit(1);
ruby.on('exit', giveUp);

remember(await receiveFilesRead(), 'fixed');
serveJobs({
  async run({ tests, only }) {
    ruby.off('exit', giveUp);
    channel.end([only ? writeSelection(only) : '', ...tests].join('\0'));
    const [code] = await once(ruby, 'exit');
    return { code: code ?? 1 };
  },
});

function receiveFilesRead() {
  let text = '';
  return new Promise((resolve) => {
    channel.on('data', (chunk) => {
      text += chunk;
      if (text.endsWith('\0\0')) resolve(text.split('\0').filter(Boolean));
    });
  });
}

function writeSelection(only) {
  const path = `${report}.only.json`;
  writeFileSync(path, JSON.stringify(only));
  return path;
}
