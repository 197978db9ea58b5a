import { parseArgs } from 'node:util';
import { installedGhost } from '../installed.js';
import { measureBuiltIn } from './built-in.js';
import { type Docs, type Language, readTasks, sampleOf, type Task } from './tasks.js';
import { measureWithModel } from './with-model.js';

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      data: { type: 'string' },
      ghost: { type: 'string' },
      language: { type: 'string', multiple: true, default: ['python', 'js'] },
      sample: { type: 'string' },
      'first-sight': { type: 'boolean', default: false },
      'base-url': { type: 'string' },
      model: { type: 'string' },
      docs: { type: 'string', multiple: true, default: ['full', 'prose'] },
    },
  });
  const { data, model, 'base-url': baseUrl } = values;
  if (!data || Boolean(model) !== Boolean(baseUrl)) {
    console.error(
      'Give --data, the folder with humanevalpack-python.jsonl and -js.jsonl; for a model, --base-url and --model.',
    );
    process.exit(2);
  }
  const ghost = await installedGhost(values.ghost);
  const languages = values.language as Language[];
  const each = Number(values.sample ?? (model ? 20 : Number.POSITIVE_INFINITY)) / languages.length;
  // Each language takes other tasks, so that a sample holds no task twice.
  const samples = languages.map((language, at): [Language, Task[]] => [
    language,
    sampleOf(readTasks(data, language), each, at / languages.length),
  ]);

  if (model && baseUrl) {
    for (const docs of values.docs as Docs[])
      print({ [`docs: ${docs}`]: await measureWithModel(ghost, samples, docs, { baseUrl, model }) });
    return;
  }
  const columns = samples.map(async ([language, tasks]) => [
    language,
    await measureBuiltIn(ghost, tasks, language, values['first-sight']),
  ]);
  print(Object.fromEntries(await Promise.all(columns)));
}

function print(columns: Record<string, Record<string, string>>): void {
  const entries = Object.entries(columns);
  const rows = Object.keys(entries[0]?.[1] ?? {});
  console.table(
    Object.fromEntries(
      rows.map((row) => [row, Object.fromEntries(entries.map(([name, cells]) => [name, cells[row]]))]),
    ),
  );
}
