// Finds the HTTP library that a symbol sends its requests with, and the replies that it can be given.
import type { Declaration } from '../../../contracts/code-model.js';
import { replySlot, type Transport } from '../../../contracts/fakes.js';
import { answerStep, type Shape, type Value } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext } from '../context.js';
import { listOuterUses } from '../effects.js';
import type { CallPlan } from '../input.js';
import { importDeclaration, openTypeScope } from '../shapes/scope.js';
import { listBuildable } from './build.js';
import { inferData, someRecord } from './data.js';
import { listRealCode, readCode } from './reached.js';
import { CallTrace, type CallTree, mergeTrees } from './trace.js';

const usualStatuses = [200, 404, 500];

/** The plan with its requests faked, and one more slot for their reply. The same plan if it sends none that can be. */
export function withFakeHttp(context: InputContext, plan: CallPlan): CallPlan {
  const reached = listRealCode(context, plan);
  const transport = findTransport(context, plan, reached);
  if (!transport) return plan;
  const constants = reached.flatMap((node) => node.constants);
  const statuses = [...usualStatuses, ...constants.filter(isStatus)];
  const toValue = (value: number): Value => ({ kind: 'number', value });
  const shape = shapes.record([
    shapes.field('status', shapes.choice([...new Set(statuses)].map(toValue))),
    shapes.field('body', readBody(context, plan, transport)),
  ]);
  const reply = { name: replySlot, kind: 'keyword-only' as const, optional: false, declared: true, shape };
  return {
    ...plan,
    subject: { ...plan.subject, slots: [...plan.subject.slots, reply] },
    surroundings: { transport, pins: [] },
  };
}

/** An error's status, and not a limit that happens to be near one. */
function isStatus(constant: number | string): constant is number {
  return /^(40[0-9]|41[03]|42[29]|50[0-4])$/.test(String(constant)) && typeof constant === 'number';
}

function findTransport(context: InputContext, plan: CallPlan, reached: Declaration[]): Transport | undefined {
  const { values, earlier } = context;
  const old = earlier?.model.symbols.filter(({ name }) => name === plan.subject.symbol.name) ?? [];
  const sending = [...reached, ...old].flatMap((node) =>
    listOuterUses(context, node)
      .filter(({ call }) => call)
      .map(({ name }) => ({ node, name, library: values.fakes.findTransport(name) }))
      .filter(({ library }) => library),
  );
  const library = (sending.find((one) => one.library === 'async httpx') ?? sending[0])?.library;
  if (!library) return undefined;
  if (library !== 'axios') {
    const readsRequest = reached.some((node) =>
      /\b(r|res|resp|response)\.request\b/.test(readCode(context, node)),
    );
    return { library, readsRequest };
  }
  // An instance that is made on import has its own copy of the defaults.
  const [instance, ...others] = sending.filter(
    ({ node, name }) => node.kind === 'variable' && name === 'axios.create',
  );
  if (!instance) return { library };
  const sendsBeside = sending.some(({ name }) =>
    /^axios(\.(get|post|put|patch|delete|request))?$/.test(name),
  );
  const client = others.length === 0 && !sendsBeside && importDeclaration(context, instance.node);
  return client ? { library, client } : undefined;
}

/** From what the code reads of the body, or else from the type that it is returned as. */
function readBody(
  context: InputContext,
  { subject: { symbol }, owner }: CallPlan,
  { library }: Transport,
): Shape {
  const { root } = new CallTrace(context, symbol, owner);
  const bodies = findParts(root, library === 'axios' ? [answerStep, 'data'] : ['json', answerStep]);
  const read = inferData(context, symbol, mergeTrees(bodies), 'body of the reply');
  if (read.kind === 'list') return read;
  // A reply that went well has no error in it.
  const fields = read.kind === 'record' ? read.slots : [];
  const slots = fields.map((slot) => ({ ...slot, optional: /^err/.test(slot.name) }));
  if (slots.some(({ optional }) => !optional)) return shapes.record(slots);
  const returned = symbol.returns?.replace(/^Promise<(.*)>$/s, '$1');
  const declared = returned
    ? context.values.readType(returned, openTypeScope(context, symbol))
    : shapes.unknown;
  const data = listBuildable(declared).find(
    (one) => (one.kind === 'list' ? one.item : one).kind === 'record',
  );
  return data ?? shapes.record([...(someRecord.kind === 'record' ? someRecord.slots : []), ...slots]);
}

/** All that two steps lead to, from anywhere in the tree. */
function findParts({ parts }: CallTree, steps: [string, string]): CallTree[] {
  const found = parts.get(steps[0])?.parts.get(steps[1]);
  return [...(found ? [found] : []), ...[...parts.values()].flatMap((part) => findParts(part, steps))];
}
