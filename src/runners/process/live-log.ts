// Reads what code that is rewritten for the live comparison logged. Project code can write there too.
import * as z from 'zod';
import type { Fields, LiveEvent, LiveRecord, Snapshot } from '../../contracts/live.js';
import type { Box } from '../../contracts/sandbox.js';
import { cleanTitle, rememberProjectPaths } from './failure.js';

type Clean = (text: string) => string;

/** The runtimes stop well short of this. */
const maxDepth = 40;

/** Every text has its secrets masked, and loses the folder of this run. */
export function readLiveRecords(lines: unknown[], box: Box, root: string): LiveRecord[] {
  const logged = lines.filter((line) => Object.hasOwn(line as object, 'live'));
  if (logged.length === 0) return [];
  const toPath = rememberProjectPaths(box, root);
  const cleaned = new Map<string, string>();
  const clean: Clean = (text) => {
    if (!cleaned.has(text)) cleaned.set(text, box.env.mask(text).replaceAll(`${box.root}/`, ''));
    return cleaned.get(text) as string;
  };
  const record = z.object({
    live: z.object({ test: z.array(z.string()), events: z.array(describeEvent(clean)) }),
  });
  return logged.flatMap((line) => {
    const live = record.safeParse(line).data?.live;
    const [path = '', ...titles] = live?.test ?? [];
    const file = toPath(path);
    return live && file
      ? { test: [file, ...titles.map((title) => cleanTitle(title, box))], events: live.events }
      : [];
  });
}

function describeEvent(clean: Clean): z.ZodType<LiveEvent> {
  const fields = z.unknown().transform((given) => readFields(given, clean, 0));
  return z.discriminatedUnion('kind', [
    z.object({
      kind: z.literal('call'),
      function: z.int(),
      serial: z.int(),
      before: fields,
      after: fields,
      ending: z.enum(['returned', 'raised']),
      result: z.unknown().transform((given) => readSnapshot(given, clean, 0)),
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

/** Without a schema, which is too slow for the million values that one run can log. */
function readSnapshot(given: unknown, clean: Clean, depth: number): Snapshot {
  const snapshot = readDescribed(given, clean, depth);
  return Object(given).isRetyped === true ? { ...snapshot, isRetyped: true } : snapshot;
}

function readDescribed(given: unknown, clean: Clean, depth: number): Snapshot {
  const { kind, text, type, items, length, form, fields, isPartial } = Object(given) as Record<
    string,
    unknown
  >;
  const name = typeof type === 'string' ? type : undefined;
  if (depth > maxDepth) return { kind: 'unknown' };
  if ((kind === 'atom' || kind === 'text') && typeof text === 'string') return { kind, text: clean(text) };
  if (kind === 'list' && Array.isArray(items) && typeof length === 'number') {
    const read = items.map((item) => readSnapshot(item, clean, depth + 1));
    return { kind, items: read, length, form: form === 'set' || form === 'tuple' ? form : undefined };
  }
  if (kind !== 'map' && kind !== 'object' && kind !== 'element') return { kind: 'unknown', type: name };
  const read = readFields(fields, clean, depth + 1);
  if (kind === 'object') return { kind, type: name ?? '', fields: read, isPartial: isPartial === true };
  return kind === 'map' ? { kind, fields: read } : { kind, type: name ?? '', fields: read };
}

function readFields(given: unknown, clean: Clean, depth: number): Fields {
  const pairs = Array.isArray(given) ? given.filter((pair) => typeof pair?.[0] === 'string') : [];
  return pairs.map((pair) => [clean(pair[0]), readSnapshot(pair[1], clean, depth)]);
}
