import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { save, startDaemon, type Timed } from '../daemon.js';
import { scratchFolder } from '../installed.js';
import { nextText } from '../latency/saves.js';
import { descendantsOf, megabytesOf } from '../processes.js';
import { openShop, pythonShop, typescriptShop } from '../shop.js';
import { median, sum } from '../table.js';

const stretches = 5;

/**
 * Saves a TypeScript and a Python module in turn, each as soon as the last was checked. One save in ten has a bug,
 * one in three is made by renaming, and after each hundred both lanes drain.
 */
export async function saveAllDay(
  ghost: string,
  count: number,
): Promise<Record<string, Record<string, number>>> {
  const root = scratchFolder('saves');
  const shops = [typescriptShop, pythonShop] as const;
  for (const shop of shops) await openShop(ghost, root, shop);
  const daemon = startDaemon(ghost, root);
  await daemon.next('ready');
  const rows: Record<string, Record<string, number>> = {};
  let samples: Record<string, number>[] = [];
  let wrong = 0;
  let listener = (_: Timed) => {};
  daemon.on((event) => listener(event));
  const answerTo = (file: string) =>
    new Promise<Timed>((resolve) => {
      listener = (event) => event.type === 'checked' && event.file === file && resolve(event);
    });
  for (let at = 1; at <= count; at++) {
    const shop = shops[at % 2 ? 0 : 1];
    const fault = at % 20 === 5 || at % 20 === 14 ? 'stated' : undefined;
    const [checked, idle] = [answerTo(shop.source), at % 100 === 0 && daemon.next('idle')];
    save(root, shop.source, nextText(shop, fault), { renames: at % 3 === 0 });
    wrong += Number(Boolean((await checked).failed) !== Boolean(fault));
    // A check that a save cut short is made again, and so one check can answer for both files.
    await Promise.all([idle, sleep(20)]);
    if (at % 10 === 0) samples.push(sampleOf(daemon.pid));
    if (at % (count / stretches) !== 0) continue;
    const medians = Object.keys(samples[0] ?? {}).map((name) => [
      name,
      Math.round(median(samples.map((one) => one[name] ?? 0))),
    ]);
    rows[`To save ${at}`] = { ...Object.fromEntries(medians), 'Wrong answers': wrong };
    console.error(JSON.stringify(rows[`To save ${at}`]));
    if (wrong > 0) process.exitCode = 1;
    [samples, wrong] = [[], 0];
  }
  await daemon.stop();
  return rows;
}

function sampleOf(pid: number): Record<string, number> {
  return {
    'Daemon, MB': megabytesOf(pid, 'VmRSS'),
    'Workers, MB': sum(descendantsOf(pid).map((each) => megabytesOf(each, 'Pss'))),
    'Open files': readdirSync(`/proc/${pid}/fd`).length,
  };
}
