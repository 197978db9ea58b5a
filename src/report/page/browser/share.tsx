// The covered share of a symbol or folder, as a number, a grade and a meter.

export interface Share {
  total: number;
  missed: number;
}

/** Rounded down, so that 100 means all. */
export const coveredPercent = ({ total, missed }: Share): number =>
  Math.floor((100 * (total - missed)) / (total || 1));

export const grades = ['Covered', '80% or more', '50% or more', 'Under 50%', 'Untested'];

/** An index into `grades`. */
export function coverageGrade(share: Share): number {
  if (share.missed === 0) return 0;
  if (share.missed === share.total) return 4;
  const percent = coveredPercent(share);
  if (percent >= 80) return 1;
  return percent >= 50 ? 2 : 3;
}

export function Meter(share: Share) {
  return (
    <span class="meter">
      <span class="track">
        <span style={{ width: `${coveredPercent(share)}%` }} />
      </span>
      <span>{coveredPercent(share)}%</span>
    </span>
  );
}
