// What a symbol still runs once its collaborators are fakes.
import { type Declaration, isSymbol } from '../../../contracts/code-model.js';
import type { Effect } from '../../../contracts/values.js';
import type { InputContext, OuterUse } from '../context.js';
import { gravestFirst, listOuterUses } from '../effects.js';
import type { CallPlan } from '../input.js';
import { listReached } from '../reached.js';
import { listFakes } from './collaborators.js';

/** The symbol, its usual builder, and all that they may run, without the classes that are faked. */
export function listRealCode(context: InputContext, plan: CallPlan): Declaration[] {
  const replaced = listFakes(plan).flatMap(({ replaces }) => replaces ?? []);
  const isReal = (node: Declaration) =>
    !replaced.some(
      ({ file, name }) =>
        node.file === file && (node.name === name || (isSymbol(node) && node.parent === name)),
    );
  const called = [plan.subject, ...plan.builders.slice(0, 1)];
  return [...new Set(called.flatMap(({ symbol }) => listReached(context, symbol, isReal)))];
}

/** The part of that which the code calls by name. The rest it may only mention, as it does the classes in a type. */
export function listCalledCode(context: InputContext, plan: CallPlan): Declaration[] {
  const real = listRealCode(context, plan).filter(isSymbol);
  const called = new Set([plan.subject, ...plan.builders.slice(0, 1)].map(({ symbol }) => symbol));
  for (const caller of called) {
    const names = new Set(caller.uses.filter(({ call }) => call).map(({ path }) => path.at(-1)));
    for (const node of real) {
      const isInner = node.parent === caller.name && (caller.kind !== 'class' || node.role === 'constructor');
      if (isInner || (node.role !== 'constructor' && names.has(node.ownName))) called.add(node);
    }
  }
  return [...called];
}

/**
 * The effects that no fake takes away, gravest first. Only the sandbox makes it safe to run code that names the network:
 * nothing else would stop a request that takes another way than the faked one.
 */
export function listUnfakedEffects(context: InputContext, plan: CallPlan): Exclude<Effect, 'chance'>[] {
  const { values, target } = context;
  const library = plan.surroundings?.transport?.library;
  const hasCollaborators = listFakes(plan).length > 0;
  const isConfined = target.runEnvironment.sandbox.name !== 'none';
  function isFaked({ name, call }: OuterUse): boolean {
    // A client sends its own version, and no test asserts that header.
    if (name.startsWith('importlib.metadata')) return library !== undefined;
    if (!isConfined || values.findEffect(name) !== 'network') return false;
    const own = values.fakes.findTransport(name);
    if (own && library?.endsWith(own.replace('async ', ''))) return true;
    // The type of a parameter, or the class of an error.
    return hasCollaborators && !call && /(^|\.)[A-Z]\w*$/.test(name);
  }
  const uses = listRealCode(context, plan).flatMap((node) => listOuterUses(context, node));
  const effects = uses.filter((use) => !isFaked(use)).map(({ name }) => values.findEffect(name));
  return gravestFirst.filter((effect) => effects.includes(effect));
}

export function readCode({ target }: InputContext, { file, span }: Declaration): string {
  return target.index.text(file)?.slice(span.start, span.end) ?? '';
}
