import { takeOverChance } from './chance.js';
import { watchEffects } from './effects.js';
import { markConstructedErrors } from './failure.js';
import { deno } from './host.js';
import { contain } from './interruptions.js';
import { startWatchdog } from './time-limit.js';

const exit = deno?.exit ?? process.exit.bind(process);
const complain = process.stderr.write.bind(process.stderr);

/** Sets the process up, does `work`, and ends the process. `prepare` runs while the watchdog's thread starts. */
export function serve(work: () => Promise<void>, prepare?: () => Promise<void>): void {
  const run = async () => {
    await Promise.all([startWatchdog(), prepare?.()]);
    markConstructedErrors();
    takeOverChance();
    contain();
    watchEffects();
    await work();
  };
  run().then(
    () => exit(0),
    (error) => complain(`${error?.stack}\n`, () => exit(1)),
  );
}
