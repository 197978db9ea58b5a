import { join } from 'node:path';
import { type Event, type Ghost, scratchFolder } from '../installed.js';
import { startRecorder } from '../recorder.js';
import type { Docs, Language, Task, Version } from './tasks.js';
import { flagged, recalled, share, Workload } from './workload.js';

export interface ModelChoice {
  baseUrl: string;
  model: string;
}

/** First sight with a model, one function at a time. */
export async function measureWithModel(
  ghost: Ghost,
  samples: [Language, Task[]][],
  docs: Docs,
  choice: ModelChoice,
): Promise<Record<string, string>> {
  const log = join(scratchFolder('replies'), 'exchanges.jsonl');
  console.error(`The model's replies go to ${log}`);
  const recorder = await startRecorder(choice.baseUrl, log);
  const ai = `[ai]\nprovider = "custom"\nmodel = ${JSON.stringify(choice.model)}\nbase_url = "${recorder.baseUrl}"\nrate_limit_rpm = 600\n`;
  const generate = async (version: Version): Promise<Event[]> => {
    const events: Event[] = [];
    for (const [language, tasks] of samples) {
      const workload = await new Workload(tasks, language, docs, ai).save(version);
      console.error(`${language}, ${version}, docs ${docs}: ${workload.root}`);
      events.push(...(await ghost(workload.root, 'generate')));
    }
    return events;
  };
  const started = performance.now();
  const [buggy, correct] = [await generate('buggy'), await generate('correct')];
  // Examples are tried before the model is asked, so these findings are the same with no model.
  const unaided = (events: Event[]) =>
    events.filter(({ evidence }) => !evidence?.some((line) => line.startsWith('A model inferred')));
  const [plainBuggy, plainCorrect] = [unaided(buggy), unaided(correct)];
  const seconds = (performance.now() - started) / 1000;
  recorder.close();

  const size = samples.flatMap(([, tasks]) => tasks).length;
  const of = (files: Set<string>) => share(files, size);
  const total = (field: 'kept' | 'healed' | 'dropped') =>
    [...buggy, ...correct].reduce((sum, event) => sum + (event[field] ?? 0), 0);
  const tokens = recorder.exchanges.reduce((sum, { input, output }) => sum + input + output, 0);
  return {
    'Recall, no model': of(recalled(flagged(plainBuggy, 'bug'), flagged(plainCorrect, 'bug'))),
    Recall: of(recalled(flagged(buggy, 'bug'), flagged(correct, 'bug'))),
    'False alarms, no model': of(flagged(plainCorrect, 'bug')),
    'False alarms': of(flagged(correct, 'bug')),
    'Unsure, on buggy': of(flagged(buggy, 'unsure')),
    'Unsure, on correct': of(flagged(correct, 'unsure')),
    'Model calls a function': (recorder.exchanges.length / size / 2).toFixed(1),
    'Tests kept': String(total('kept')),
    'Healed, of healed and dropped': share({ size: total('healed') }, total('healed') + total('dropped')),
    'Tokens a function': (tokens / size / 2).toFixed(0),
    'Seconds a function': (seconds / size / 2).toFixed(1),
  };
}
