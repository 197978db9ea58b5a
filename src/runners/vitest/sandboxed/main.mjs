// Usage: main.mjs SETTINGS FILE...
import { send } from '../../node/sandboxed/report.cjs';
import { describeError } from './results.cjs';
import { openVitest } from './session.mjs';

const [settings, ...files] = process.argv.splice(2);

try {
  const again = await run(files, !process.env.GHOST_AS_COMMAND && !process.env.GHOST_WORKER);
  if (again.length > 0) {
    process.exitCode = 0;
    await run(again, false);
  }
  send('end');
} catch (error) {
  send('broken', { message: describeError(error).message });
  process.exitCode = 1;
}
process.exit();

async function run(some, mayUseThreads) {
  const session = await openVitest(JSON.parse(settings), some, mayUseThreads);
  return session.runOnce(some);
}
