/** One row for each entry, with the cells' names as columns. */
export function printRows(rows: Record<string, Record<string, string | number>>): void {
  if (Object.keys(rows).length > 0) console.table(rows);
}

export const percent = (share: number | undefined): string =>
  share === undefined || Number.isNaN(share) ? '' : `${(100 * share).toFixed(1)}%`;

export const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

export const mean = (numbers: number[]): number => sum(numbers) / numbers.length;

export function median(numbers: number[]): number {
  const sorted = numbers.toSorted((one, other) => one - other);
  return mean(sorted.slice(Math.ceil(sorted.length / 2) - 1, Math.floor(sorted.length / 2) + 1));
}

export function percentile(numbers: number[], share: number): number {
  return numbers.toSorted((one, other) => one - other)[Math.ceil(share * numbers.length) - 1] ?? Number.NaN;
}

export async function timed<T>(work: () => Promise<T>): Promise<[result: T, seconds: number]> {
  const started = performance.now();
  const result = await work();
  return [result, (performance.now() - started) / 1000];
}
