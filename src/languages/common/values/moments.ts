// The moments at which a comparison of dates tips: one of the code's durations away from the ordinary date.

export const millisecondsIn = {
  week: 604_800_000,
  day: 86_400_000,
  hour: 3_600_000,
  minute: 60_000,
  second: 1000,
};

export interface Moment {
  date: Date;
  /** Its name in a title. */
  label: string;
}

const mostDurations = 4;
const longestDuration = 200 * 365 * millisecondsIn.day;

/** For each duration, later and earlier: exactly that far from `base`, and one `step` to either side. All are milliseconds. */
export function listNearMoments(base: number, durations: number[], step: number): Moment[] {
  const fitting = durations.filter((one) => one > 0 && one <= longestDuration && one % step === 0);
  const nearness = [
    { words: '', by: 0 },
    { words: 'just under ', by: -step },
    { words: 'just over ', by: step },
  ];
  const moments: Moment[] = [];
  for (const duration of [...new Set(fitting)].slice(0, mostDurations))
    for (const sign of [1, -1])
      for (const { words, by } of nearness)
        moments.push({
          date: new Date(base + sign * (duration + by)),
          label: `${words}${describeDuration(duration)} ${sign > 0 ? 'later' : 'earlier'}`,
        });
  return moments.filter(({ date }) => date.getTime() !== base);
}

function describeDuration(duration: number): string {
  const units = ['day', 'hour', 'minute'] as const;
  const unit = units.find((one) => duration % millisecondsIn[one] === 0) ?? 'second';
  const count = duration / millisecondsIn[unit];
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}
