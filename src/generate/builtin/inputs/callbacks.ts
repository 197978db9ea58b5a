import type { Callback, Shape, Value } from '../../../contracts/values.js';

type ResultOf = (shape: Shape) => Value | undefined;

/** What a callback is given when all went well, when there is no more, and when something failed. */
const reports: Value[][] = [
  [{ kind: 'nothing' }, { kind: 'number', value: 5 }],
  [{ kind: 'boolean', value: true }],
  [{ kind: 'string', value: 'failed' }],
];

/** Small pure functions of this shape, the most telling first. `resultOf` gives a value that one may return. */
export function callbacksOf(shape: Shape & { kind: 'function' }, resultOf: ResultOf): Callback[] {
  const { parameters, async } = shape;
  const names = parameters.length === 1 ? ['x'] : [...'abcdefgh'].slice(0, parameters.length);
  const blank: Callback = { kind: 'function', parameters: names, body: '', async };
  const working: Callback[] =
    parameters.at(-1)?.kind === 'function'
      ? reports.map((passes) => ({ ...blank, parameters: names.with(-1, 'done'), passes }))
      : bodiesOf(shape, names, resultOf).flatMap((body) => (body ? [{ ...blank, body }] : []));
  return working.length > 0 ? [...working, { ...blank, role: 'throws' }] : [];
}

function bodiesOf(
  { parameters, returns }: Shape & { kind: 'function' },
  [first, second]: string[],
  resultOf: ResultOf,
): (string | Value | undefined)[] {
  const isNumber = (shape?: Shape) => shape?.kind === 'number' || shape?.kind === 'unknown';
  const numeric = isNumber(parameters[0]);
  const answers: Value[] = [true, false].map((value) => ({ kind: 'boolean', value }));
  const test = isNumber(parameters[1]) ? `${first} < ${second}` : `${first} > 4`;
  if (returns.kind === 'boolean') return [...(numeric ? [test] : []), ...answers];
  // Where nothing says what it returns, it may well be asked a question.
  const asking = returns.kind === 'unknown' ? [...(numeric ? [test] : []), ...answers] : [];
  if (numeric && isNumber(returns))
    return [
      ...(isNumber(parameters[1])
        ? [`${first} - ${second}`, `${first} + ${second}`]
        : [`${first} * 2`, first]),
      ...asking,
    ];
  const keepsItsArgument =
    returns.kind === 'unknown' || (returns.kind === 'string' && parameters[0]?.kind === 'string');
  return [first && keepsItsArgument ? first : resultOf(returns), ...asking];
}
