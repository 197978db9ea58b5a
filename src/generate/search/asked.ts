// Finds what a test can assert of the fakes after a call: what they were asked, and what was set on them.
import type { Look, Transport } from '../../contracts/fakes.js';
import type { CallResult, Observation, SymbolCall } from '../../contracts/worker.js';
import { writeInvocation } from '../../runners/worker/write-call.js';
import type { WrittenMock } from '../../runners/worker/write-fakes.js';
import type { CallBudget } from '../inputs/budget.js';
import type { InputContext } from '../inputs/context.js';
import { namesReader } from '../inputs/fakes/names.js';
import { holdsSignedToken, isNonsenseResult } from '../inputs/fakes/results.js';
import type { CallPlan } from '../inputs/input.js';
import type { Trial } from '../inputs/trials.js';

type Check = SymbolCall & Required<Pick<SymbolCall, 'expected'>>;

export interface Asked {
  checks: Check[];
  /** For a title: `calls repo.remove`. Missing if the call asked nothing. */
  summary?: string;
}

/** What one look gave. */
interface Sight {
  check: Check;
  observation: Observation;
  literal: string;
}

const mostChecks = 12;
const longestValue = 320;
/** One call with no arguments: `[[]]` or `[mock.call()]`. */
const oneBareCall = /^\[(\[\]|mock\.call\(\))\]$/;
const noRequest = /^(0|\[\])$/;
/** A part that no request has: `[null, null]`. */
const onlyNulls = /^\[null(, null)*\]$/;

/** Nothing if the fakes were asked something senseless, which shows that the input is outside the domain. */
export async function findAsked(
  context: InputContext,
  plan: CallPlan,
  budget: CallBudget,
  trial: Trial,
): Promise<Asked | undefined> {
  const { values } = context;
  const { mocks, fields } = writeInvocation(context, trial.invocation);
  const transport = trial.invocation.surroundings?.transport;
  // Where any value can be awaited, a function that does not say so may still give a promise.
  const isAwaited = Boolean(values.settling && (transport || mocks.some(({ async }) => async)));
  const looker = new Looker(context, budget, trial, isAwaited);
  const sights: Sight[] = [];
  let summary: string | undefined;

  if (transport) {
    const [first, ...parts] = await looker.lookAtRequests(transport);
    if (!first) return undefined;
    sights.push(first, ...parts);
    if (!noRequest.test(first.literal)) summary = 'sends its request';
  }
  const commandsFirst = mocks.toSorted((one, other) => Number(other.isCommand) - Number(one.isCommand));
  const asked = new Map<WrittenMock, Sight[]>();
  for (const mock of commandsFirst) {
    const { sights: seen, wasCalled } = await looker.lookAtMock(mock);
    if (wasCalled) summary ??= `calls ${mock.expression}`;
    if ([...asked.values()].flat().length < mostChecks) asked.set(mock, seen);
  }
  sights.push(...mocks.flatMap((mock) => asked.get(mock) ?? []));
  for (const field of fields) sights.push(...(await looker.look([field])));

  const isSenseless = ({ literal }: Sight) => isNonsenseResult({ context, plan }, literal);
  return sights.some(isSenseless) ? undefined : { checks: sights.map(({ check }) => check), summary };
}

class Looker {
  constructor(
    private readonly context: InputContext,
    private readonly budget: CallBudget,
    private readonly trial: Trial,
    private readonly isAwaited: boolean,
  ) {}

  /** First their number, or all of them whole. Two versions are compared by the parts, so that a new option is no difference. */
  async lookAtRequests(transport: Transport): Promise<Sight[]> {
    const { values, placement, earlier } = this.context;
    const whole = earlier ? undefined : values.fakes.lookAtWholeRequests?.(transport, placement.dialect);
    const all = whole && (await this.findFirst([whole]));
    if (all) return [all];
    const [counting = [], ...parts] = values.fakes.lookAtRequest(transport, placement.dialect);
    const count = await this.findFirst(counting);
    if (!count) return [];
    const sights = [count];
    for (const ways of noRequest.test(count.literal) ? [] : parts) {
      const part = await this.findFirst(ways);
      if (part && !values.isNothing(part.literal) && !onlyNulls.test(part.literal)) sights.push(part);
    }
    return sights;
  }

  /** That a question was not asked, or was asked with no arguments, shows in the result or does not matter. */
  async lookAtMock(mock: WrittenMock): Promise<{ sights: Sight[]; wasCalled: boolean }> {
    const { values, placement, earlier } = this.context;
    const looks = values.fakes.lookAtMock(mock.expression, mock, placement.dialect);
    const onlyReads = !mock.isCommand && namesReader(mock.expression.split('.').at(-1) ?? '');
    const counts = onlyReads ? 'distinct' : 'each';
    const calls = await this.findFirst([{ imports: [], setup: [], expression: looks.calls, counts }]);
    if (!calls || calls.literal === 'undefined') {
      const count = earlier && onlyReads ? [] : [looks.count];
      return { sights: await this.look([...count, ...looks.arguments]), wasCalled: true };
    }
    const wasCalled = calls.literal !== '[]';
    if (!mock.isCommand && (!wasCalled || oneBareCall.test(calls.literal))) return { sights: [], wasCalled };
    if (!calls.literal.includes('mock.ANY')) return { sights: [calls], wasCalled };
    const byFields = ({ observation }: Sight) => /^(vars|attrgetter)\(/.test(observation.expression);
    return { sights: [calls, ...(await this.look(looks.arguments)).filter(byFields)], wasCalled };
  }

  private async findFirst(ways: Look[]): Promise<Sight | undefined> {
    for (const way of ways) {
      const [sight] = await this.evaluate([way]);
      if (sight) return sight;
    }
    return undefined;
  }

  /** Those that give a value which a test can hold. */
  async look(expressions: string[]): Promise<Sight[]> {
    const sights = await this.evaluate(
      expressions.map((expression) => ({ imports: [], setup: [], expression })),
    );
    return sights.filter(({ literal }) => literal !== 'undefined');
  }

  private async evaluate(looks: Look[]): Promise<Sight[]> {
    const { invocation, result } = this.trial;
    const { isAwaited } = this;
    const calls = looks.map(
      (look): SymbolCall => ({
        invocation,
        view: { kind: 'afterwards', look, isAwaited, whole: result.observation },
      }),
    );
    const results = await this.budget.evaluate(calls);
    return calls.flatMap((call, at) => this.toSight(call, results[at]) ?? []);
  }

  private toSight(call: SymbolCall, result: CallResult | undefined): Sight | undefined {
    const observation = result?.effect ? undefined : result?.observation;
    if (!observation || observation.expected.kind === 'raises') return undefined;
    const literal = observation.expected.value;
    const isLocal =
      literal.includes(this.context.target.runEnvironment.project.root) || holdsSignedToken(literal);
    if (literal.length > longestValue || isLocal || observation.expression.startsWith('repr('))
      return undefined;
    return { check: { ...call, expected: { kind: 'observed', observation } }, observation, literal };
  }
}
