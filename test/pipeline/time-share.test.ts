import { expect, test } from 'vitest';
import { TimeShare } from '../../src/pipeline/daemon/time-share.js';

test('endless work gets its burst, then its share of the time, and the burst again after a rest', () => {
  const time = new TimeShare(0.1, 30);
  const starts = [];
  for (let now = 0; starts.length < 6; now += 10) {
    now += time.msToWait(now);
    starts.push(now);
    time.spend(now, now + 10);
  }
  expect(starts).toEqual([0, 10, 20, 30, 100, 200]);
  time.spend(5000, 5030);
  expect(time.msToWait(5030)).toBe(0);
});
