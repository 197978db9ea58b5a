import { takeOverChance } from './chance.js';
import { watchEffects } from './effects.js';
import { markConstructedErrors } from './failure.js';
import { contain } from './interruptions.js';
import { registerLoaders } from './loaders.js';
import { answerRequests } from './requests.js';
import { settings } from './settings.js';
import { startWatchdog } from './time-limit.js';

const exit = process.exit.bind(process);

async function serve(): Promise<void> {
  const watching = startWatchdog();
  registerLoaders();
  await watching;
  markConstructedErrors();
  takeOverChance();
  contain();
  watchEffects();
  await (settings.resident ? (await import('./stay.js')).serveJobs() : answerRequests());
}

const complain = process.stderr.write.bind(process.stderr);
serve().then(
  () => exit(0),
  (error) => complain(`${error?.stack}\n`, () => exit(1)),
);
