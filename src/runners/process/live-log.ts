// Reads what code that is rewritten for the live comparison logged. Project code can write there too.
import * as z from 'zod';
import type { Fields, LiveEvent, LiveRecord, Snapshot } from '../../contracts/live.js';
import type { Box } from '../../contracts/sandbox.js';
import { cleanTitle, rememberProjectPaths } from './failure.js';

/** Every text has its secrets masked, and loses the folder of this run. */
export function readLiveRecords(lines: unknown[], box: Box, root: string): LiveRecord[] {
  const logged = lines.filter((line) => Object.hasOwn(line as object, 'live'));
  if (logged.length === 0) return [];
  const toPath = rememberProjectPaths(box, root);
  const event = describeEvent((text) => box.env.mask(text).replaceAll(`${box.root}/`, ''));
  const record = z.object({ live: z.object({ test: z.array(z.string()), events: z.array(event) }) });
  return logged.flatMap((line) => {
    const live = record.safeParse(line).data?.live;
    const [path = '', ...titles] = live?.test ?? [];
    const file = toPath(path);
    return live && file
      ? { test: [file, ...titles.map((title) => cleanTitle(title, box))], events: live.events }
      : [];
  });
}

function describeEvent(clean: (text: string) => string): z.ZodType<LiveEvent> {
  const text = z.string().transform(clean);
  const snapshot: z.ZodType<Snapshot> = z.lazy(() => kinds);
  const fields: z.ZodType<Fields> = z.array(z.tuple([text, snapshot]));
  const form = z.enum(['set', 'tuple']).optional();
  const kinds = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('unknown'), type: z.string().optional() }),
    z.object({ kind: z.literal('atom'), text }),
    z.object({ kind: z.literal('text'), text }),
    z.object({ kind: z.literal('list'), items: z.array(snapshot), length: z.int(), form }),
    z.object({ kind: z.literal('map'), fields }),
    z.object({ kind: z.literal('object'), type: z.string(), fields, isPartial: z.boolean().optional() }),
    z.object({ kind: z.literal('element'), type: z.string(), fields }),
  ]);
  return z.discriminatedUnion('kind', [
    z.object({
      kind: z.literal('call'),
      function: z.int(),
      serial: z.int(),
      before: fields,
      after: fields,
      ending: z.enum(['returned', 'raised']),
      result: snapshot,
    }),
    z.object({
      kind: z.literal('outgoing'),
      site: z.int(),
      during: z.int().optional(),
      given: fields.optional(),
      isDouble: z.boolean(),
    }),
    z.object({
      kind: z.literal('fact'),
      site: z.int(),
      fact: z.enum(['gave-promise', 'gave-nothing', 'overflowed']),
    }),
  ]);
}
