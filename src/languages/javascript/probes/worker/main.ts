import { takeOverChance } from './chance.js';
import { receive, send } from './channel.js';
import { watchEffects } from './effects.js';
import { evaluate } from './evaluate.js';
import { markConstructedErrors } from './failure.js';
import { contain } from './interruptions.js';
import { registerLoaders } from './loaders.js';
import { setBusy, startWatchdog } from './time-limit.js';

const exit = process.exit.bind(process);

async function serve(): Promise<void> {
  const watching = startWatchdog();
  registerLoaders();
  await watching;
  markConstructedErrors();
  takeOverChance();
  contain();
  watchEffects();
  send({ type: 'ready' });
  for (let request = receive(); request; request = receive()) {
    setBusy(true);
    for (const evaluation of request.evaluations) {
      send({ type: 'result', result: await evaluate(evaluation, request.importLimitMs) });
    }
    setBusy(false);
  }
}

const complain = process.stderr.write.bind(process.stderr);
serve().then(
  () => exit(0),
  (error) => complain(`${error?.stack}\n`, () => exit(1)),
);
