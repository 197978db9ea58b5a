// The dates worth trying in code that counts in durations.
import type { Shape, Value } from '../../../contracts/values.js';
import { listNearMoments, millisecondsIn } from '../../common/values/moments.js';
import * as shapes from '../../common/values/shapes.js';
import { date, datetime } from './library.js';

type Unit = keyof typeof millisecondsIn;

/** `timedelta(hours=2, minutes=30)`: its arguments. */
const timedeltaCall = /\btimedelta\(([^()]{1,120})\)/g;
/** `(end - start).days > 30` or `.total_seconds() <= LIMIT`: the unit, and what it is compared with. */
const comparedDuration = /\.(?:total_)?(day|second)s(?:\(\))? ?[<>=!]=? ?([\w.]+)/g;

/** The well-known dates, each with those that lie one of the code's durations from the ordinary one. */
export function adaptDates(code: string): [Shape, Shape][] {
  const durations = [
    ...Array.from(code.matchAll(timedeltaCall), ([, given = '']) => readTimedelta(given, code)),
    ...Array.from(
      code.matchAll(comparedDuration),
      ([, unit, amount = '']) => millisecondsIn[unit as Unit] * readAmount(amount, code),
    ),
  ];
  if (durations.length === 0) return [];
  const addMoments = (known: Shape, name: string, base: number, step: number): [Shape, Shape] => {
    const imports = [{ module: 'datetime', name, local: name }];
    const near = listNearMoments(base, durations, step).map(
      ({ date: moment, label }): Value => ({
        kind: 'source',
        text: `${name}(${listFields(moment)})`,
        imports,
        label,
      }),
    );
    return [known, shapes.choice([...(known.kind === 'choice' ? known.values : []), ...near])];
  };
  return [
    addMoments(date, 'date', Date.UTC(2020, 2, 15), millisecondsIn.day),
    addMoments(datetime, 'datetime', Date.UTC(2020, 2, 15, 14, 30), millisecondsIn.second),
  ];
}

/** In milliseconds; not a number if the code does not show it. */
function readTimedelta(given: string, code: string): number {
  const parts = given.split(',').filter((part) => part.trim() !== '');
  const lengths = parts.map((part) => {
    const [amount = '', keyword = 'days'] = part.replaceAll(' ', '').trim().split('=').reverse();
    return millisecondsIn[keyword.slice(0, -1) as Unit] * readAmount(amount, code);
  });
  return Math.abs(lengths.reduce((sum, length) => sum + length, 0));
}

/** A number, a product of numbers, or a name to which the code gives a number. */
function readAmount(text: string, code: string): number {
  const factors = text.split('*').map((factor) => {
    const name = /[a-z]\w*$/i.exec(factor)?.[0];
    const assigned = name && new RegExp(`\\b_*${name}(?:: ?\\w+)? ?= ?([\\d_.]+)`).exec(code)?.[1];
    return Number((assigned ?? factor).replaceAll('_', ''));
  });
  return factors.reduce((product, factor) => product * factor, 1);
}

/** Without the zeros at the end. */
function listFields(moment: Date): string {
  const fields = moment.toISOString().split(/\D/).slice(0, 6).map(Number);
  return fields.slice(0, fields.findLastIndex(Boolean) + 1).join(', ');
}
