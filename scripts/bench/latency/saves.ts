import { setTimeout as sleep } from 'node:timers/promises';
import { type Daemon, save } from '../daemon.js';
import type { Shop } from '../shop.js';
import { median } from '../table.js';

/** A person does not save again in the instant that an answer comes. */
export const pauseMs = 700;

let revision = 0;

export const nextText = (shop: Shop, fault?: 'stated' | 'theirs'): string => shop.text(++revision, fault);

/** The median of some rounds, after one that is not counted. */
export async function medianOf(rounds: number, round: () => Promise<number>): Promise<number> {
  const times: number[] = [];
  for (let at = 0; at <= rounds; at++) times.push(await round());
  return median(times.slice(1));
}

/** The milliseconds from a save to an event. Then waits for both lanes to drain or, if `hurried`, only for a moment. */
export async function timeSave(
  daemon: Daemon,
  root: string,
  [path, text]: [string, string],
  { until = 'checked', hurried = false } = {},
): Promise<number> {
  const [event, idle] = [daemon.next(until), hurried ? undefined : daemon.next('idle')];
  const savedAt = save(root, path, text);
  const { at } = await event;
  await idle;
  await sleep(pauseMs);
  return at - savedAt;
}
