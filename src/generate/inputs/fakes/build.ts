// Builds the shape of a fake from what the code asks of it: its methods, their answers, and its fields.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { FakeForm, FakeMethod } from '../../../contracts/fakes.js';
import { answerStep, type Shape, type Slot } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import { buildSet } from '../../../languages/common/values/tables.js';
import type { InputContext } from '../context.js';
import { ordinary } from '../ordinary.js';
import { refine } from '../shapes/merge.js';
import { inferData, settleField, someRecord } from './data.js';
import { type Declared, findMember, guessEntity, isAbsence, isInterface, undeclared } from './declared.js';
import { guessAnswer, nameAnswer, namesCollaborator, namesLogger, namesResponder } from './names.js';
import {
  type CallTree,
  emptyCallTree,
  holdsForAnyField,
  isCalled,
  listMembers,
  mergeTrees,
} from './trace.js';

const promiseMethods = buildSet('then catch finally');
/** For a method that gives no answer, and a field that the code only sets. */
const noValue = shapes.opaque('answer');

export class FakeBuilder {
  constructor(
    private readonly context: InputContext,
    private readonly symbol: CodeSymbol,
  ) {}

  /** `isAnswer`: another fake gave it, so it may be a builder whose methods chain. */
  buildFake(given: CallTree, name: string, declared: Declared, isAnswer = false): Shape {
    const { tree, chained } =
      isAnswer || namesResponder(name) ? foldChains(given) : { tree: given, chained: [] as string[] };
    const form: FakeForm = { methods: {}, changed: [], isIgnored: namesLogger(name) };
    const slots: Slot[] = [];
    for (const [member, part] of listMembers(tree)) {
      const known = findMember(this.context, declared, member);
      let shape: Shape;
      if (isCalled(part)) {
        const method = describeMethod(part, known, chained.includes(member));
        form.methods[member] = method;
        shape = method.chains ? noValue : this.buildAnswer(part, member, known, declared);
      } else {
        if (part.usages.some(({ kind }) => kind === 'changed') && part.parts.size === 0)
          form.changed.push(member);
        shape = this.buildField(part, member, known ?? undeclared);
      }
      slots.push({ name: member, kind: 'keyword-only', optional: shape === noValue, shape });
    }
    const { type, members } = declared;
    if (type) form.replaces = { file: type.node.file, name: type.node.name };
    if (slots.length > 0 && slots.every((slot) => members.some((one) => one.name === slot.name)))
      form.spec = type?.reach();
    return { kind: 'instance', maker: { imports: [], reference: name, fake: form }, slots };
  }

  private buildField(tree: CallTree, name: string, declared: Declared): Shape {
    const isActive = isInterface(declared.shape) || namesCollaborator(name);
    if (isActive && hasCalls(tree)) return this.buildFake(tree, name, declared);
    const real = listBuildable(declared.shape);
    if (real.length > 0) return this.keepDeclared(declared.shape, tree, name);
    if (needsFake(tree)) return this.buildFake(tree, name, declared);
    const data = this.buildData(tree, name, undeclared);
    return data.kind === 'unknown' && isOnlyAssigned(tree) ? noValue : settleField(data, name);
  }

  private buildAnswer(method: CallTree, name: string, known: Declared | undefined, owner: Declared): Shape {
    if (method.usages.every((usage) => usage.kind !== 'called' || usage.isDropped)) return noValue;
    const tree = findAnswer(method);
    const noun = tree.variable ?? nameAnswer(name);
    const declared = known ?? undeclared;
    const absences = shapes.listOptions(declared.shape).filter(isAbsence);
    const isActive = isInterface(declared.shape) && hasCalls(tree);
    if (!isActive && listBuildable(declared.shape).length > 0)
      return this.keepDeclared(declared.shape, tree, noun);
    const isUsed = tree.parts.size > 0 || tree.usages.some(({ kind }) => kind === 'tested');
    if (absences.length > 0 && !isUsed) return declared.shape;

    const likely = declared.members.length > 0 || isActive ? declared : guessEntity(this.context, owner);
    let shape = isActive ? this.buildFake(tree, noun, likely, true) : this.buildData(tree, noun, likely);
    const isVague = shape.kind === 'unknown' || shape.kind === 'boolean' || isAbsence(shape);
    const guessed = guessAnswer(name, shape.kind === 'list' ? findItem(shape.item) : someRecord);
    if (isVague || guessed?.kind === 'tuple') shape = guessed ?? someRecord;
    // Only the code or its types can say that nothing may be found.
    const mayBeMissing = shape.kind !== 'boolean' && tree.usages.some(({ kind }) => kind === 'tested');
    if (absences.length === 0 && mayBeMissing && !/Or(Fail|Throw)|_or_404/.test(name))
      absences.push(shapes.nothing);
    return shapes.union([shape, ...absences]);
  }

  /** What the code calls methods of is a fake in turn, and anything else is plain data. */
  private buildData(tree: CallTree, name: string, likely: Declared): Shape {
    const item = tree.parts.get('[]');
    const isList = item && !tree.usages.some(({ kind }) => kind === 'method');
    if (isList && (needsFake(item) || item.parts.has('[]'))) {
      const one = this.buildData(item, name.replace(/s$/, ''), likely);
      return one.kind === 'instance'
        ? shapes.union([shapes.tuple([one], 'list'), noItems])
        : shapes.list(one);
    }
    if (needsFake(tree)) return this.buildFake(tree, name, likely, true);
    return this.withDeclaredFields(inferData(this.context, this.symbol, tree, name), likely);
  }

  private withDeclaredFields(shape: Shape, likely: Declared): Shape {
    if (shape.kind === 'union')
      return shapes.union(shape.options.map((one) => this.withDeclaredFields(one, likely)));
    if (shape.kind === 'list') return { ...shape, item: this.withDeclaredFields(shape.item, likely) };
    if (shape.kind !== 'record' && shape.kind !== 'instance') return shape;
    const slots = shape.slots.map((slot) => {
      const declared = findMember(this.context, likely, slot.name)?.shape;
      const isPlain = declared && ['string', 'number', 'boolean', 'choice'].includes(declared.kind);
      return isPlain ? { ...slot, shape: refine(declared, slot.shape) } : slot;
    });
    return { ...shape, slots };
  }

  /** With the values that the code compares it with. */
  private keepDeclared(shape: Shape, tree: CallTree, name: string): Shape {
    return refine(shape, inferData(this.context, this.symbol, tree, name));
  }
}

const noItems = shapes.choice([{ kind: 'list', form: 'list', items: [] }]);

const findItem = (shape: Shape): Shape => (shape.kind === 'list' ? findItem(shape.item) : shape);

/** An assignment counts as a read too. */
function isOnlyAssigned({ usages }: CallTree): boolean {
  const count = (kind: string) => usages.filter((usage) => usage.kind === kind).length;
  return count('changed') > 0 && count('read') <= count('changed');
}

export function hasCalls(tree: CallTree): boolean {
  return holdsForAnyField(tree, (one) => listMembers(one).some(([, part]) => isCalled(part)));
}

/** The code calls a method that none of the language's own types has, or it assigns to a field. */
function needsFake(tree: CallTree): boolean {
  const isAssigned = ([, field]: [string, CallTree]) =>
    field.parts.size === 0 && field.usages.some(({ kind }) => kind === 'changed');
  const hasMethod = ({ usages }: CallTree) => usages.some(({ kind }) => kind === 'method');
  const isKeyed = tree.usages.some((usage) => usage.kind === 'is' && /^(record|map)$/.test(usage.shape.kind));
  return holdsForAnyField(tree, hasMethod) || (!isKeyed && listMembers(tree).some(isAssigned));
}

/** The options that are a value, and that a test can build. */
export function listBuildable(shape: Shape): Shape[] {
  return shapes.listOptions(shape).filter((option) => {
    const item = option.kind === 'list' ? option.item : option;
    return !isAbsence(option) && item.kind !== 'unknown' && ordinary(item, '', 0) !== undefined;
  });
}

function describeMethod(tree: CallTree, declared: Declared | undefined, chains: boolean): FakeMethod {
  const calls = tree.usages.filter((usage) => usage.kind === 'called');
  const isPromise = [...(tree.parts.get(answerStep)?.parts.keys() ?? [])].some((step) =>
    promiseMethods.has(step),
  );
  return {
    async: Boolean(declared?.async) || isPromise || calls.some(({ isAwaited }) => isAwaited),
    isCommand: calls.some(({ isDropped }) => isDropped),
    chains,
  };
}

/** Without what shows only that it comes in a promise. */
function findAnswer(method: CallTree): CallTree {
  const { usages, parts, variable } = method.parts.get(answerStep) ?? emptyCallTree();
  return {
    usages: usages.filter((usage) => usage.kind !== 'method' || !promiseMethods.has(usage.name)),
    parts: new Map([...parts].filter(([step]) => !promiseMethods.has(step))),
    variable,
  };
}

/** In `query.where(…).limit(…).all()`, one fake has all three methods, and the first two answer with it. */
function foldChains(start: CallTree): { tree: CallTree; chained: string[] } {
  const links = [start];
  const chained: string[] = [];
  for (const link of links) {
    for (const [name, method] of listMembers(link)) {
      const answer = findAnswer(method);
      const isAwaited = method.usages.some((usage) => usage.kind === 'called' && usage.isAwaited);
      const hasMethod = answer.usages.some(({ kind }) => kind === 'method');
      if (isAwaited || !hasMethod || !listMembers(answer).every(([, part]) => isCalled(part))) continue;
      chained.push(name);
      links.push(answer);
    }
  }
  return { tree: mergeTrees(links), chained };
}
