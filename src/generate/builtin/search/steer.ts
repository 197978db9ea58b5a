import type { Value } from '../../../contracts/values.js';
import type { Compared } from '../../../contracts/worker.js';
import type { Input } from '../inputs/input.js';
import { ordinary, resized } from '../inputs/ordinary.js';
import { type Place, placesOf } from '../inputs/places.js';
import { type Approach, distanceOf, type Frontier } from './frontier.js';
import type { Trial, Trials } from './trials.js';

const mostCalls = 700;
const mostSteps = 8;
const mostPlaces = 8;
const longest = { text: 5000, list: 40 };
const allSides = 7;

type Numeric = Place & { value: { kind: 'number' } };

/** Moves inputs until the two sides of each comparison are equal, and then one step to either side. */
export class Steering {
  private calls = 0;
  private readonly tried = new Map<number, Trial[]>();

  constructor(
    private readonly trials: Trials,
    private readonly frontier: Frontier,
  ) {}

  async run(): Promise<void> {
    for (const { compared } of this.frontier.approachesOf()) {
      for (let approach = this.next(compared.id); approach; approach = this.next(compared.id))
        await this.step(approach);
    }
  }

  private next(comparison: number): Approach | undefined {
    const approach = this.frontier.approachOf(comparison);
    const tried = this.tried.get(comparison) ?? [];
    const hasTied = tried.some(({ result }) =>
      result.compared?.some(({ id, sides }) => id === comparison && sides & 2),
    );
    const isSpent = this.calls > mostCalls || tried.length >= mostSteps || this.trials.ended;
    if (!approach || isSpent || hasTied || tried.includes(approach.trial)) return undefined;
    this.tried.set(comparison, [...tried, approach.trial]);
    return approach.sides === allSides && !approach.compared.others?.length ? undefined : approach;
  }

  private async step({ trial, compared }: Approach): Promise<void> {
    const { places } = placesOf(trial.input);
    const { left, right, others = [] } = compared;
    const copies = [right, ...others].flatMap((wanted) =>
      places.flatMap((place) => copied(place, left, wanted)),
    );
    await this.send([...copies, ...places.flatMap((place) => copied(place, right, left))]);
    if (typeof left !== 'number' || typeof right !== 'number') return;
    const numeric = places
      .filter((place): place is Numeric => place.own.kind === 'number' && place.value.kind === 'number')
      .slice(0, mostPlaces);
    const gap = right - left;
    const shifts = gap === 0 ? [1, -1] : [gap, -gap];
    await this.send([
      ...numeric.flatMap((place) => [1, ...shifts].flatMap((by) => moved(place, by))),
      ...places.slice(0, mostPlaces).flatMap((place) => shifts.flatMap((by) => grown(place, by))),
    ]);
    if (gap !== 0) await this.send(numeric.flatMap((place) => this.extrapolated(place, compared)));
  }

  /** What a step of one did to the gap says how far to go, if the two are in proportion. Half of that is for where they are not. */
  private extrapolated(place: Numeric, compared: Compared): Input[] {
    const [probe] = this.trials.find(moved(place, 1));
    const after = probe?.result.compared?.find(({ id }) => id === compared.id);
    if (!after || distanceOf(after) === 0) return [];
    const gapOf = ({ left, right }: Compared) => Number(right) - Number(left);
    const way = gapOf(compared) / (gapOf(compared) - gapOf(after));
    return [way, Math.floor(way), Math.ceil(way), Math.round(way / 2)].flatMap((by) => moved(place, by));
  }

  private async send(inputs: Input[]): Promise<void> {
    this.calls += (await this.trials.run(inputs, 60)).length;
  }
}

function moved({ value, put }: Numeric, by: number): Input[] {
  const next = Number((value.value + by).toPrecision(12));
  const isWhole = value.form === 'integer' || value.form === 'big';
  const fits = isWhole ? Number.isSafeInteger(next) : Number.isFinite(next) && String(next).length <= 12;
  return fits ? [put({ ...value, value: next })] : [];
}

function grown({ own, value, put }: Place, by: number): Input[] {
  const size = value.kind === 'string' ? value.value.length : value.kind === 'list' ? value.items.length : 0;
  const length = size + by;
  if (!Number.isInteger(length) || length < 0) return [];
  if (own.kind === 'string' && value.kind === 'string' && length <= longest.text)
    return [resized(value.value, length), value.value.padStart(length, 'a')].map((text) =>
      put({ ...value, value: text }),
    );
  if (own.kind !== 'list' || value.kind !== 'list' || length > longest.list) return [];
  const items = Array.from(
    { length },
    (_, at): Value | Value[] => value.items[at] ?? ordinary(own.item, '', at) ?? [],
  ).flat();
  return [put({ ...value, items })];
}

/** Where the input holds what was on one side of a comparison, it gets what was on the other. */
function copied({ own, value, put }: Place, seen: number | string, wanted: number | string): Input[] {
  if (seen === wanted || own.kind === 'choice') return [];
  if (value.kind === 'number') {
    const fits = typeof wanted === 'number' && (value.form !== 'integer' || Number.isInteger(wanted));
    return fits && value.value === seen ? [put({ ...value, value: wanted })] : [];
  }
  if (value.kind !== 'string') return [];
  const [text, part] = [value.value, String(seen)];
  const at = text.toLowerCase().indexOf(part.toLowerCase());
  const texts =
    at < 0
      ? []
      : [
          text.slice(0, at) + wanted + text.slice(at + part.length),
          ...(text.endsWith(part) ? [text.slice(0, text.length - part.length) + wanted] : []),
        ];
  return texts.map((other) => put({ ...value, value: other }));
}
