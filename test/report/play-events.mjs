// Plays the events in a JSON file through the real output of the project in the working folder.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadProject } from '../../dist/languages/open-project.js';
import { openOutput } from '../../dist/report/output.js';

const { events, options } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const output = await openOutput(await loadProject('.'), options);
for (const { lastsMs, ...event } of events) {
  output.emit(event);
  if (lastsMs) {
    await sleep(lastsMs);
    output.emit(event);
  }
}
await output.close();
