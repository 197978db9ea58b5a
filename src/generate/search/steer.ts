// Moves inputs until the two sides of each comparison are equal, and then one step to either side.
import type { ComparisonTrace } from '../../contracts/worker.js';
import type { Input } from '../inputs/input.js';
import { resizeList, resizeText } from '../inputs/ordinary.js';
import { type InputPart, splitInput } from '../inputs/parts.js';
import type { Trial, Trials } from '../inputs/trials.js';
import { type ClosestTrial, type Frontier, measureDistance } from './frontier.js';

const mostCalls = 700;
const mostSteps = 8;
const mostParts = 8;
const longest = { text: 5000, list: 40 };
/** `sides` has a bit each for less, equal and greater. */
const equalSide = 2;
const allSides = 7;

type NumberPart = InputPart & { value: { kind: 'number' } };

export class Steering {
  private calls = 0;
  private readonly tried = new Map<number, Trial[]>();

  constructor(
    private readonly trials: Trials,
    private readonly frontier: Frontier,
  ) {}

  async run(): Promise<void> {
    for (const { compared } of this.frontier.closestTrials()) {
      for (let closest = this.next(compared.id); closest; closest = this.next(compared.id))
        await this.step(closest);
    }
  }

  private next(comparison: number): ClosestTrial | undefined {
    const closest = this.frontier.closestTrial(comparison);
    const tried = this.tried.get(comparison) ?? [];
    const hasTied = tried.some(({ result }) =>
      result.compared?.some(({ id, sides }) => id === comparison && sides & equalSide),
    );
    const isSpent = this.calls > mostCalls || tried.length >= mostSteps || this.trials.ended;
    if (!closest || isSpent || hasTied || tried.includes(closest.trial)) return undefined;
    this.tried.set(comparison, [...tried, closest.trial]);
    return closest.sides === allSides && !closest.compared.others?.length ? undefined : closest;
  }

  private async step({ trial, compared }: ClosestTrial): Promise<void> {
    const parts = splitInput(trial.input).parts;
    const { left, right, others = [] } = compared;
    const copies = [right, ...others].flatMap((wanted) =>
      parts.flatMap((part) => copyOperand(part, left, wanted)),
    );
    await this.send([...copies, ...parts.flatMap((part) => copyOperand(part, right, left))]);
    if (typeof left !== 'number' || typeof right !== 'number') return;
    const numeric = parts
      .filter((part): part is NumberPart => part.own.kind === 'number' && part.value.kind === 'number')
      .slice(0, mostParts);
    const gap = right - left;
    const shifts = gap === 0 ? [1, -1] : [gap, -gap];
    await this.send([
      ...numeric.flatMap((part) => [1, ...shifts].flatMap((by) => shiftNumber(part, by))),
      ...parts.slice(0, mostParts).flatMap((part) => shifts.flatMap((by) => changeLength(part, by))),
    ]);
    if (gap !== 0) await this.send(numeric.flatMap((part) => this.extrapolate(part, compared)));
  }

  /** What a step of one did to the gap says how far to go, if the two are in proportion. Half of that is for where they are not. */
  private extrapolate(part: NumberPart, compared: ComparisonTrace): Input[] {
    const [probe] = this.trials.find(shiftNumber(part, 1));
    const after = probe?.result.compared?.find(({ id }) => id === compared.id);
    if (!after || measureDistance(after) === 0) return [];
    const measureGap = ({ left, right }: ComparisonTrace) => Number(right) - Number(left);
    const distance = measureGap(compared) / (measureGap(compared) - measureGap(after));
    return [distance, Math.floor(distance), Math.ceil(distance), Math.round(distance / 2)].flatMap((by) =>
      shiftNumber(part, by),
    );
  }

  private async send(inputs: Input[]): Promise<void> {
    this.calls += (await this.trials.run(inputs, 60)).length;
  }
}

function shiftNumber({ value, put }: NumberPart, by: number): Input[] {
  const next = Number((value.value + by).toPrecision(12));
  const isWhole = value.form === 'integer' || value.form === 'big';
  const fits = isWhole ? Number.isSafeInteger(next) : Number.isFinite(next) && String(next).length <= 12;
  return fits ? [put({ ...value, value: next })] : [];
}

function changeLength({ own, value, put }: InputPart, by: number): Input[] {
  const fits = (length: number, most: number) => Number.isInteger(length) && length >= 0 && length <= most;
  if (own.kind === 'string' && value.kind === 'string') {
    const length = value.value.length + by;
    if (!fits(length, longest.text)) return [];
    const texts = [resizeText(value.value, length), value.value.padStart(length, 'a')];
    return texts.map((text) => put({ ...value, value: text }));
  }
  if (own.kind !== 'list' || value.kind !== 'list' || !fits(value.items.length + by, longest.list)) return [];
  return [put({ ...value, items: resizeList(value.items, value.items.length + by, own.item) })];
}

/** Where the input holds what was on one side of a comparison, it gets what was on the other. */
function copyOperand(
  { own, value, put }: InputPart,
  seen: number | string,
  wanted: number | string,
): Input[] {
  if (seen === wanted || own.kind === 'choice') return [];
  if (value.kind === 'number') {
    const fits = typeof wanted === 'number' && (value.form !== 'integer' || Number.isInteger(wanted));
    return fits && value.value === seen ? [put({ ...value, value: wanted })] : [];
  }
  if (value.kind !== 'string') return [];
  const text = value.value;
  const piece = String(seen);
  const at = text.toLowerCase().indexOf(piece.toLowerCase());
  if (at < 0) return [];
  const texts = [text.slice(0, at) + wanted + text.slice(at + piece.length)];
  if (text.endsWith(piece)) texts.push(text.slice(0, text.length - piece.length) + wanted);
  return texts.map((other) => put({ ...value, value: other }));
}
