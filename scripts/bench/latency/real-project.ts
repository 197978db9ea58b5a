// How soon a save is answered on a ready checkout of a real project, beside the tool that its developers would use.
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { listReachedSlips } from '../applications/candidates.js';
import { type Checkout, copyCheckout, saveFiles } from '../applications/checkout.js';
import { type Launcher, runGhost, startMapped, writeLauncher } from '../applications/ghost.js';
import { guessCommand, runUntouched, type Suite } from '../applications/own-command.js';
import { orderBySeed } from '../applications/search-slips.js';
import { describeSlip, readSource, type Slip, saveSlip } from '../applications/slip.js';
import { descendantsOf, megabytesOf } from '../processes.js';
import { median, percentile, printRows } from '../table.js';
import { pauseMs } from './saves.js';
import { startPeer } from './watch-peers.js';

/** In milliseconds, for each slip. One is missing where no such answer came, as when no test fails. */
interface Answers {
  harmless?: number;
  failing?: number;
  hook?: number;
}

interface Options {
  project: string;
  command?: string;
  edits: number;
  /**
   * Only the first so many go to the peer, and are also timed with a hook and with a failing test. Where the peer runs
   * the whole suite for each, twenty would take hours.
   */
  peerEdits: number;
}

/** After an answer, the next save waits this long at most for the comparison of versions to end. */
const nextSaveMs = 1500;

export async function measureRealProject(
  ghost: string,
  { project, command, edits, peerEdits }: Options,
): Promise<void> {
  const checkout = await copyCheckout(project);
  const suite = await runUntouched(checkout, command ?? guessCommand(checkout));
  const slips = await chooseSlips(suite, edits);
  const launcher = writeLauncher(checkout, ghost);
  const { answers, peakMegabytes } = await timeGhost(launcher, suite, slips, peerEdits);
  const peer = await timePeer(suite, slips.slice(0, peerEdits));

  const rows: Record<string, Record<string, string | number>> = {};
  const measures = {
    harmless: 'Save to checked',
    failing: 'Save to finding',
    hook: 'Hook, all is well',
  } as const;
  for (const [key, title] of Object.entries(measures) as [keyof Answers, string][]) {
    const all = answers.flatMap((answer) => answer[key] ?? []);
    const pairs = answers.flatMap((answer, at) => {
      const [own, other] = [answer[key], peer?.answers[at]?.[key === 'hook' ? 'harmless' : key]];
      return own === undefined || other === undefined ? [] : [{ own, other }];
    });
    const [own, other] = [pairs.map((pair) => pair.own), pairs.map((pair) => pair.other)];
    rows[title] = {
      Edits: all.length,
      Median: Math.round(median(all)),
      '90%': Math.round(percentile(all, 0.9)),
      'Peer edits': pairs.length,
      'Peer median': Math.round(median(other)),
      'Peer 90%': Math.round(percentile(other, 0.9)),
      'Ratio on those': (median(own) / median(other)).toFixed(2),
    };
  }
  const tests = `${suite.counts.passed} tests in ${suite.seconds.toFixed(0)} s`;
  console.log(
    `${basename(project)}: ${tests}. Peer: ${peer?.name ?? 'none'}. Daemon: ${Math.round(peakMegabytes)} MB.`,
  );
  printRows(rows);
}

/** One statement that the suite runs, in each of so many functions. */
async function chooseSlips(suite: Suite, count: number): Promise<Slip[]> {
  const slips = orderBySeed(await listReachedSlips(suite), '0').map(({ slip }) => slip);
  const bySymbol = new Map<string, Slip>();
  for (const slip of slips.filter(({ kind }) => kind === 'deleted statement')) {
    const key = `${slip.file} ${slip.symbol}`;
    if (bySymbol.size < count && !bySymbol.has(key)) bySymbol.set(key, slip);
  }
  return [...bySymbol.values()];
}

/** Puts a statement that does nothing before the one that the slip deletes. */
function toHarmless({ runner }: Suite, slip: Slip, times = 1): Slip {
  const nothing = runner.language === 'python' ? 'pass; ' : 'void 0; ';
  return { ...slip, after: nothing.repeat(times) + slip.before };
}

/** Each save takes the place of the one before. */
function openSource(checkout: Checkout, file: string) {
  const text = readSource(checkout, file);
  return {
    save: (slip: Slip) => saveSlip(checkout, slip, text),
    restore: () => saveFiles(checkout, { [file]: text }),
  };
}

async function timeGhost(launcher: Launcher, suite: Suite, slips: Slip[], peerEdits: number) {
  const { checkout } = launcher;
  const daemon = await startMapped(launcher);
  async function time(save: () => unknown, answer: () => Promise<number | undefined>) {
    await sleep(pauseMs);
    const idle = daemon.next('idle').catch(() => {});
    const savedAt = performance.now();
    save();
    const answeredAt = await answer();
    await Promise.race([idle, sleep(nextSaveMs)]);
    return answeredAt && answeredAt - savedAt;
  }
  async function untilChecked() {
    const event = await daemon.next('checked', 'idle');
    return event.type === 'checked' ? event.at : undefined;
  }
  async function untilFinding() {
    const event = await daemon.next('finding', 'checked', 'idle');
    return event.type === 'finding' && event.verdict === 'bug' ? event.at : undefined;
  }
  async function untilHook({ file }: Slip) {
    const edit = { tool_name: 'Edit', tool_input: { file_path: join(checkout.project, file) } };
    const event = { hook_event_name: 'PostToolUse', session_id: 'benchmark', cwd: checkout.project, ...edit };
    await execa(launcher.command, ['hook'], { input: JSON.stringify(event) });
    return performance.now();
  }

  const answers: Answers[] = [];
  try {
    for (const slip of slips) {
      const { save, restore } = openSource(checkout, slip.file);
      // The peer's first run is not counted either.
      if (slip === slips[0]) await time(() => save(toHarmless(suite, slip, 3)), untilChecked);
      const harmless = await time(() => save(toHarmless(suite, slip)), untilChecked);
      let hook: number | undefined;
      let failing: number | undefined;
      if (answers.length < peerEdits) {
        hook = await time(
          () => save(toHarmless(suite, slip, 2)),
          () => untilHook(slip),
        );
        failing = await time(() => save(slip), untilFinding);
      }
      await time(restore, untilChecked);
      answers.push({ harmless, failing, hook });
      console.error(
        `Ghost ${[harmless, failing, hook].map((ms) => ms?.toFixed(0) ?? '-').join(' ')}: ${describeSlip(slip)}`,
      );
    }
    const [own = daemon.pid] = descendantsOf(daemon.pid);
    return { answers, peakMegabytes: megabytesOf(own, 'VmHWM') };
  } finally {
    // A signal would reach only the launcher.
    await runGhost(launcher, 'stop');
    await daemon.stop();
  }
}

async function timePeer(
  suite: Suite,
  slips: Slip[],
): Promise<{ name: string; answers: Answers[] } | undefined> {
  const peer = await startPeer(suite);
  if (!peer) return undefined;
  const time = async (save: () => unknown) => {
    await sleep(pauseMs);
    const savedAt = performance.now();
    save();
    const { hasFailed } = await peer.answer();
    return { ms: performance.now() - savedAt, hasFailed };
  };
  const answers: Answers[] = [];
  try {
    for (const slip of slips) {
      const { save, restore } = openSource(suite.checkout, slip.file);
      const harmless = await time(() => save(toHarmless(suite, slip)));
      const slipped = await time(() => save(slip));
      await time(restore);
      answers.push({ harmless: harmless.ms, failing: slipped.hasFailed ? slipped.ms : undefined });
      console.error(`${peer.name} ${harmless.ms.toFixed(0)} ${slipped.ms.toFixed(0)}: ${describeSlip(slip)}`);
    }
  } finally {
    await peer.stop();
  }
  return { name: peer.name, answers };
}
