// The dates worth trying in code that counts in durations.
import type { Shape, Value } from '../../../contracts/values.js';
import { listNearMoments, millisecondsIn } from '../../common/values/moments.js';
import * as shapes from '../../common/values/shapes.js';
import { date } from './library.js';

/** `86_400_000` or `14 * 24 * 60 * 60 * 1000` */
const product = /(?<![\w.])\d[\d_]{0,16}(?: ?\* ?\d[\d_]{0,16}){0,6}(?![\w.])/g;
const ordinaryDate = Date.UTC(2024, 2, 15, 12);
/** Factors of a unit, which count nothing themselves. */
const conversions = [24, 60, 1000];

/** The well-known dates, with those that lie one of the code's durations from the ordinary one. */
export function adaptDates(code: string): [Shape, Shape][] {
  if (date.kind !== 'choice' || !/Date|getTime/.test(code)) return [];
  const numbers = (code.match(product) ?? []).map((text) =>
    text.split('*').reduce((result, factor) => result * Number(factor.replaceAll('_', '')), 1),
  );
  const lengths = numbers.filter((number) => number > millisecondsIn.second);
  const counts = numbers.filter((number) => number > 1 && number < 1000 && !conversions.includes(number));
  const units = Object.values(millisecondsIn).filter((unit) => lengths.includes(unit));
  if (/[sg]et(UTC)?Date\b|Days\(/.test(code)) units.push(millisecondsIn.day);
  const durations = [...units.flatMap((unit) => counts.map((count) => count * unit)), ...lengths];
  const near = listNearMoments(ordinaryDate, durations, millisecondsIn.second).map(
    ({ date: moment, label }): Value => ({
      kind: 'source',
      text: `new Date('${moment.toISOString().replace('.000', '')}')`,
      imports: [],
      label,
    }),
  );
  return near.length > 0 ? [[date, shapes.choice([...date.values, ...near])]] : [];
}
