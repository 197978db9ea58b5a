// The loop of a warm test runner.
const { writeSync } = require('node:fs');
const { createInterface } = require('node:readline');
const { remember, applyUpdates, watchTraces } = require('./warm.cjs');

const { parse, stringify } = JSON;
const reply = (type, fields) => writeSync(3, `\n${stringify({ type, ...fields })}\n`);

/** `run(job, written)` gives `{ code, spent }`. `rest` is called between jobs, and `cancel` during one. */
function serveJobs({ run, cancel, rest }) {
  let isWorking = false;
  const input = createInterface({ input: process.stdin });
  input.on('close', () => process.exit());
  input.on('line', async (line) => {
    const message = parse(line);
    if (message.type === 'cancel') return isWorking && cancel?.();
    const { written, stale } = applyUpdates(message);
    if (stale) return reply('stale', { reason: stale });
    const leftTraces = watchTraces(message.root);
    reply('begun');
    isWorking = true;
    const { code, spent } = await run(message.job, written).catch(die);
    isWorking = false;
    reply('ended', { code, spent: leftTraces() ?? spent });
    becomeIdle();
  });
  const becomeIdle = () => {
    remember(Object.keys(require.cache), 'fixed');
    rest?.();
  };
  becomeIdle();
  reply('waiting');
}

/** The runner's own files go to `scratch`, where they are not taken for traces of a test. */
async function withOwnTemporaryFolder(scratch, start) {
  const { TMPDIR } = process.env;
  process.env.TMPDIR = scratch;
  try {
    return await start();
  } finally {
    process.env.TMPDIR = TMPDIR;
  }
}

function die(error) {
  writeSync(2, `${error?.stack ?? error}\n`);
  process.exit(1);
}

module.exports = { die, serveJobs, withOwnTemporaryFolder };
