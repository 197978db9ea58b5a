import { EventEmitter, once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Scheduler } from '../../src/pipeline/daemon/scheduler.js';

/** A scheduler whose jobs end when the test says so. Like a real lane, a cancelled job takes its time to end. */
function startScheduler(settings = {}) {
  const started = [];
  const errors = [];
  const arrivals = new EventEmitter();
  const unfinished = [];

  function start(kind, job = {}) {
    return new Promise((finish, fail) => {
      started.push({ kind, ...job, finish, fail, stop: () => fail(job.signal.reason) });
      unfinished.push(finish);
      arrivals.emit('started');
    });
  }

  const scheduler = new Scheduler({
    check: async (job) => ({
      released: [],
      counts: [],
      isOutdated: () => false,
      ...(await start('check', job)),
    }),
    write: (job) => start('write', job),
    readSettings: () => ({ write_tests: true, debounce_seconds: 0, ...settings }),
    onChecked() {},
    onIdle: () => void start('idle'),
    onError: (error) => errors.push(error),
  });
  onTestFinished(() => {
    const closed = scheduler.close();
    for (const finish of unfinished) finish();
    return closed;
  });

  return {
    scheduler,
    errors,
    save: (file, change = {}) => scheduler.submitChanges(async () => [{ file, dependents: [], ...change }]),
    ask: (name, request = {}, signal = new AbortController().signal) =>
      scheduler.submitRequest({ paths: [], ...request, run: (signal) => start(name, { signal }) }, signal),
    /** The next job to start, which must be of this kind. */
    async next(kind) {
      while (started.length === 0) await once(arrivals, 'started');
      expect(started[0].kind).toBe(kind);
      return started.shift();
    },
    async expectNothingToStart() {
      await nextTurn();
      expect(started).toEqual([]);
    },
  };
}

/** Saves `cart.ts`, lets its check pass, and gives the write job that follows. */
async function startWriting({ save, next }) {
  await save('cart.ts', { symbols: ['total'] });
  (await next('check')).finish();
  return next('write');
}

const listFiles = (check) => check.changes.map(({ file }) => file);

/** Only the clock that the scheduler reads. Its timers stay real. */
function freezeClock() {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
}

describe('the check lane', () => {
  test('a save is checked, then gets its tests, and then the daemon is idle', async () => {
    const { save, next, expectNothingToStart } = startScheduler();
    await save('cart.ts', { dependents: ['cart.test.ts'], symbols: ['total'] });
    const check = await next('check');
    expect(check.changes).toMatchObject([
      { file: 'cart.ts', dependents: ['cart.test.ts'], symbols: ['total'] },
    ]);
    await expectNothingToStart();

    check.finish();
    const write = await next('write');
    expect(write).toMatchObject({ file: 'cart.ts', symbols: ['total'] });
    await expectNothingToStart();

    write.finish();
    await next('idle');
    await expectNothingToStart();
  });

  test('a newer save restarts the check, with every file so far and what each held at first', async () => {
    const { save, next, errors, expectNothingToStart } = startScheduler();
    await save('cart.ts', { previous: Buffer.from('first') });
    const outdated = await next('check');
    await save('tax.ts');
    await save('cart.ts', { previous: Buffer.from('second') });
    expect(outdated.signal.aborted).toBe(true);
    await expectNothingToStart();

    outdated.stop();
    const check = await next('check');
    expect(listFiles(check)).toEqual(['cart.ts', 'tax.ts']);
    expect(String(check.changes[0].previous)).toBe('first');
    check.finish();
    await next('idle');
    expect(errors).toEqual([]);
  });

  test('no job starts while a batch is being read', async () => {
    const { scheduler, save, next, expectNothingToStart } = startScheduler();
    const disk = new EventEmitter();
    const reading = scheduler.submitChanges(() => once(disk, 'read'));
    await save('cart.ts');
    await expectNothingToStart();

    disk.emit('read', { file: 'tax.ts', dependents: [] });
    await reading;
    expect(listFiles(await next('check'))).toEqual(['cart.ts', 'tax.ts']);
  });

  test('a save that changes no code costs no second check, and one that is not for Ghost not even an idle', async () => {
    const { scheduler, save, next, expectNothingToStart } = startScheduler();
    await save('cart.ts');
    const check = await next('check');
    await scheduler.submitChanges(async () => []);
    expect(check.signal.aborted).toBe(false);
    check.finish();
    await next('idle');

    await scheduler.submitChanges(async () => []);
    await next('idle');
    await scheduler.submitChanges(async () => undefined);
    await expectNothingToStart();
  });

  test('a fault in reading or in a lane is reported, and the next save is checked', async () => {
    const { scheduler, save, next, errors } = startScheduler();
    await scheduler.submitChanges(() => Promise.reject('unreadable'));
    await save('cart.ts');
    (await next('check')).fail('crashed');
    await next('idle');
    await save('tax.ts');
    expect(listFiles(await next('check'))).toEqual(['tax.ts']);
    expect(errors).toEqual(['unreadable', 'crashed']);
  });

  test('a first answer lets in the hurried requests for its files, and no others', async () => {
    const { scheduler, save, ask, next, expectNothingToStart } = startScheduler();
    const counts = { type: 'checked', file: 'cart.ts', passed: 2, failed: 0 };
    await save('cart.ts');
    const check = await next('check');
    void ask('patient');
    void ask('elsewhere', { hurriedFor: ['cart.ts', 'tax.ts'] });
    void ask('hurried', { hurriedFor: ['cart.ts'] });
    await expectNothingToStart();
    check.onFirstAnswer([counts]);
    await next('hurried');
    await expectNothingToStart();
    expect(scheduler.findFirstAnswer('cart.ts')).toEqual(counts);

    check.finish();
    await next('patient');
    await next('elsewhere');
    expect(scheduler.findFirstAnswer('cart.ts')).toBeUndefined();
  });

  test('a check answers for its files until ten seconds pass, data changes or anything is saved', async () => {
    freezeClock();
    const { scheduler, save, next } = startScheduler();
    const counts = [{ type: 'checked', file: 'cart.ts', passed: 2, failed: 0 }];
    const check = async (result) => {
      await save('cart.ts');
      (await next('check')).finish(result);
      await next('idle');
      return scheduler.findRecentCheck('cart.ts');
    };
    expect(await check({ counts })).toEqual(counts);
    expect(scheduler.findRecentCheck('tax.ts')).toBeUndefined();
    vi.advanceTimersByTime(10_000);
    expect(scheduler.findRecentCheck('cart.ts')).toBeUndefined();

    expect(await check({ counts, isOutdated: () => true })).toBeUndefined();
    expect(await check({ counts: undefined })).toBeUndefined();
    expect(await check({ counts })).toEqual(counts);
    await save('tax.ts');
    expect(scheduler.findRecentCheck('cart.ts')).toBeUndefined();
  });
});

describe('the write lane', () => {
  test.each([
    ['its file', 'cart.ts', { symbols: ['discount'] }, ['total', 'discount']],
    ['a file that it imports', 'tax.ts', { dependents: ['cart.ts'] }, ['total']],
  ])('is cancelled by a save of %s, and starts again after the check', async (_, file, change, symbols) => {
    const lanes = startScheduler();
    const write = await startWriting(lanes);
    await lanes.save(file, change);
    expect(write.signal.aborted).toBe(true);
    write.stop();
    const check = await lanes.next('check');
    await lanes.expectNothingToStart();

    check.finish();
    expect(await lanes.next('write')).toMatchObject({ file: 'cart.ts', symbols });
    expect(lanes.errors).toEqual([]);
  });

  test('only gives way to the check of an unrelated save', async () => {
    const lanes = startScheduler();
    const write = await startWriting(lanes);
    await lanes.save('menu.ts');
    const check = await lanes.next('check');
    const way = write.giveWay().then(() => 'free');
    expect(await Promise.race([way, nextTurn('taken')])).toBe('taken');

    check.finish();
    expect(await Promise.race([way, nextTurn('taken')])).toBe('free');
    expect(write.signal.aborted).toBe(false);
  });

  test('takes one file at a time, the newest in the queue first', async () => {
    const { scheduler, next, expectNothingToStart } = startScheduler();
    await scheduler.submitChanges(async () =>
      ['cart.ts', 'tax.ts'].map((file) => ({ file, dependents: [], symbols: [] })),
    );
    (await next('check')).finish();
    const first = await next('write');
    expect(first).toMatchObject({ file: 'tax.ts', queuedFiles: ['cart.ts', 'tax.ts'] });
    await expectNothingToStart();

    first.finish();
    expect(await next('write')).toMatchObject({ file: 'cart.ts', queuedFiles: ['cart.ts'] });
  });

  test('waits for quiet since the last save, and not past its own cancellation', async () => {
    freezeClock();
    const lanes = startScheduler({ debounce_seconds: 3600 });
    const write = await startWriting(lanes);
    vi.advanceTimersByTime(3_600_000);
    await write.waitForQuiet();

    await lanes.save('menu.ts');
    const quiet = write.waitForQuiet();
    expect(await Promise.race([quiet, nextTurn('waiting')])).toBe('waiting');
    await Promise.all([expect(quiet).rejects.toThrow('aborted'), lanes.save('cart.ts')]);
  });

  test('tries a postponed file again with the next save of any file', async () => {
    const lanes = startScheduler();
    const write = await startWriting(lanes);
    write.postpone();
    write.fail('disk full');
    await lanes.next('idle');
    expect(lanes.errors).toEqual(['disk full']);

    await lanes.save('menu.ts');
    (await lanes.next('check')).finish();
    expect(await lanes.next('write')).toMatchObject({ file: 'cart.ts', symbols: ['total'] });
  });

  test('writes the tests that a fix released, unless no source was saved', async () => {
    const { save, next } = startScheduler();
    const released = [{ file: 'order.ts', name: 'due' }];
    await save('cart.ts');
    (await next('check')).finish({ released });
    await next('idle');

    await save('cart.ts', { symbols: [] });
    (await next('check')).finish({ released });
    expect(await next('write')).toMatchObject({ file: 'order.ts', symbols: ['due'] });
  });

  test('does nothing with write_tests = false', async () => {
    const { save, next, expectNothingToStart } = startScheduler({ write_tests: false });
    await save('cart.ts', { symbols: ['total'] });
    (await next('check')).finish();
    await next('idle');
    await expectNothingToStart();
  });
});

describe("an editor's request", () => {
  test('waits for the check, which knows that it is awaited, and holds back idle', async () => {
    const { save, ask, next, expectNothingToStart } = startScheduler();
    await save('cart.ts');
    const check = await next('check');
    expect(check.isAwaited()).toBe(false);
    const reply = ask('impact');
    expect(check.isAwaited()).toBe(true);
    await expectNothingToStart();

    check.finish();
    const request = await next('impact');
    await expectNothingToStart();
    request.finish('two callers');
    expect(await reply).toBe('two callers');
    await next('idle');
  });

  test('runs beside the write lane if it only reads', async () => {
    const lanes = startScheduler();
    const write = await startWriting(lanes);
    void lanes.ask('impact');
    await lanes.next('impact');
    expect(write.signal.aborted).toBe(false);
  });

  test('goes before the write lane if it writes, and one such at a time', async () => {
    const lanes = startScheduler();
    const write = await startWriting(lanes);
    void lanes.ask('generate', { writes: true });
    void lanes.ask('accept', { writes: true });
    expect(write.signal.aborted).toBe(true);
    await lanes.expectNothingToStart();

    write.stop();
    for (const kind of ['generate', 'accept']) {
      const request = await lanes.next(kind);
      await lanes.expectNothingToStart();
      request.finish();
    }
    expect(await lanes.next('write')).toMatchObject({ file: 'cart.ts', symbols: ['total'] });
  });

  test('starts again after a save of what its folder loads, and after no other', async () => {
    const { save, ask, next } = startScheduler();
    const reply = ask('survey', { paths: ['shop'] });
    const outdated = await next('survey');
    await save('shopping/list.ts');
    (await next('check')).finish();
    expect(outdated.signal.aborted).toBe(false);

    await save('tax.ts', { dependents: ['shop/cart.ts'] });
    expect(outdated.signal.aborted).toBe(true);
    outdated.stop();
    (await next('check')).finish();
    (await next('survey')).finish('fresh');
    expect(await reply).toBe('fresh');
  });

  test('is dropped when the editor hangs up, whether it runs or waits', async () => {
    const { save, ask, next, errors } = startScheduler();
    const editor = new AbortController();
    const running = ask('survey', {}, editor.signal);
    const request = await next('survey');
    await save('cart.ts');
    const waiting = ask('impact', {}, editor.signal);

    editor.abort('hung up');
    await expect(waiting).rejects.toBe('hung up');
    request.stop();
    await expect(running).rejects.toBe('hung up');
    (await next('check')).finish();
    await next('idle');
    expect(errors).toEqual([]);
  });
});

test('a branch switch forgets the tests to be written, and still checks what was saved', async () => {
  const lanes = startScheduler();
  const write = await startWriting(lanes);
  await lanes.save('menu.ts', { symbols: ['open'] });
  const check = await lanes.next('check');
  const interrupted = lanes.scheduler.interrupt();
  expect([check.signal.aborted, write.signal.aborted]).toEqual([true, true]);
  check.stop();
  write.stop();
  await interrupted;

  const again = await lanes.next('check');
  expect(listFiles(again)).toEqual(['menu.ts']);
  again.finish();
  await lanes.next('idle');
});

test('closing waits for the cancelled job to end, and starts no other', async () => {
  const { scheduler, save, next, expectNothingToStart } = startScheduler();
  await save('cart.ts', { symbols: ['total'] });
  const check = await next('check');
  const closed = scheduler.close().then(() => 'closed');
  expect(await Promise.race([closed, nextTurn('waiting')])).toBe('waiting');
  check.stop();
  await closed;
  await expectNothingToStart();
});
