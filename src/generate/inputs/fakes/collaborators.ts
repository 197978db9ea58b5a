// Decides which parameters of a symbol and of its constructor get a fake.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { FakeForm } from '../../../contracts/fakes.js';
import type { Shape, Slot } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext } from '../context.js';
import { findGravestEffect } from '../effects.js';
import type { Callable, CallPlan } from '../input.js';
import { ordinary } from '../ordinary.js';
import { findOwner, listMethods, listSubclasses, openTypeScope } from '../shapes/scope.js';
import { FakeBuilder, hasCalls } from './build.js';
import { inferData, someRecord } from './data.js';
import { type Declared, isAbsence, isInterface, readDeclared, undeclared } from './declared.js';
import { mayNameCollaborator, namesCollaborator } from './names.js';
import { CallTrace, type CallTree, isCalled, listMembers } from './trace.js';

const plainBase = /(^|\.)(ABC|Generic|Protocol|object|BaseModel|NamedTuple)$/;

/** A parameter, with what is known of it. */
interface Parameter {
  slot: Slot;
  /** As written. */
  type?: string;
  declared: Declared;
}

/** The symbol, and the ways to build its receiver, with fakes for their collaborators. */
export function withFakes(
  context: InputContext,
  declared: Callable,
  builders: Callable[],
): { subject: Callable; ways: Callable[] } {
  const { symbol } = declared;
  const isClass = symbol.kind === 'class';
  const owner = isClass ? symbol : findOwner(context.target.index.graph, symbol);
  const collaborators = new Collaborators(context, symbol, owner);
  const subject = collaborators.fake(declared, isClass ? 'constructor' : 'subject');
  const ways = builders.map((builder) => collaborators.fake(builder, 'constructor'));
  const isFaked = !isClass && listFakes({ subject, builders: ways }).length > 0;
  return { subject: isFaked ? collaborators.fakeData(subject) : subject, ways };
}

/** It reads the code only once a parameter may be a collaborator. */
class Collaborators {
  private readonly builder: FakeBuilder;
  private known?: CallTrace;

  constructor(
    private readonly context: InputContext,
    private readonly symbol: CodeSymbol,
    private readonly owner?: CodeSymbol,
  ) {
    this.builder = new FakeBuilder(context, symbol);
  }

  private get trace(): CallTrace {
    this.known ??= new CallTrace(this.context, this.symbol, this.owner);
    return this.known;
  }

  fake(callable: Callable, of: 'subject' | 'constructor'): Callable {
    const slots = callable.slots.map((slot) => {
      const parameter = this.describe(callable.symbol, slot);
      if (!this.isCollaborator(parameter, of)) return slot;
      const tree = this.trace.findParameter(slot.name, of);
      if (slot.optional && tree.parts.size === 0) return slot;
      const name = /^[\w$]+$/.test(slot.name) ? slot.name : 'dependencies';
      const shape = this.builder.buildFake(tree, name, parameter.declared);
      return { ...slot, optional: false, declared: true, unused: undefined, shape };
    });
    return { ...callable, slots };
  }

  /** Beside fakes, data of a type that cannot be built is only handed to them, or read: a filter, a request. */
  fakeData(callable: Callable): Callable {
    const slots = callable.slots.map((slot) => {
      if (slot.shape.kind === 'function' && !slot.declared) return this.withoutFalseCallback(slot);
      if (slot.optional || ordinary(slot.shape, slot.name, 0)) return slot;
      const tree = this.trace.findParameter(slot.name, 'subject');
      const shape = this.builder.buildFake(tree, slot.name, this.describe(callable.symbol, slot).declared);
      return { ...slot, declared: true, shape: fillEmptyFake(shape) };
    });
    return { ...callable, slots };
  }

  /** What `repo.find(id)` is given is no callback, as it would be for an array. */
  private withoutFalseCallback(slot: Slot): Slot {
    const tree = this.trace.findParameter(slot.name, 'subject');
    if (isCalled(tree)) return slot;
    const usages = tree.usages.filter((usage) => usage.kind !== 'is' || usage.shape.kind !== 'function');
    return { ...slot, shape: inferData(this.context, this.symbol, { ...tree, usages }, slot.name) };
  }

  private describe(symbol: CodeSymbol, slot: Slot): Parameter {
    const type = symbol.parameters.find(({ name }) => name === slot.name)?.type;
    const declared = readDeclared(this.context, type, openTypeScope(this.context, symbol));
    // A doc comment may call a type anything.
    const code = this.context.target.index.text(symbol.file) ?? '';
    const isMadeUp = declared.shape.kind === 'opaque' && !declared.type && !code.includes(`: ${type}`);
    return isMadeUp ? { slot, declared: undeclared } : { slot, type, declared };
  }

  private isCollaborator({ slot, type, declared }: Parameter, of: 'subject' | 'constructor'): boolean {
    if (slot.kind === 'rest' || slot.kind === 'keyword-rest') return false;
    const names = [slot.name, ...(type?.match(/\b[A-Z][\w$]*/g) ?? [])];
    const isInjected = of === 'constructor' || names.some(mayNameCollaborator);
    const findUses = () => this.trace.findParameter(slot.name, of);
    if (!type || /^(any|Any|unknown|object)$/.test(type)) {
      if (namesCollaborator(slot.name)) return of === 'constructor' || hasCalls(findUses());
      return isInjected && slot.shape.kind === 'opaque' && (of === 'constructor' || hasCalls(findUses()));
    }
    if (isInterface(declared.shape)) return of === 'constructor' || hasCalls(findUses());
    const isBuildable =
      !this.lacksImplementation(declared) &&
      shapes.listOptions(declared.shape).some((one) => !isAbsence(one) && ordinary(one, '', 0));
    if (!isBuildable) {
      const isProtocol =
        this.lacksImplementation(declared) ||
        (declared.type?.node.kind === 'type' && declared.members.length > 0);
      return of === 'constructor'
        ? isAbstraction(declared, names, findUses)
        : (isInjected || isProtocol) && hasCalls(findUses());
    }
    return names.some(mayNameCollaborator) && this.isRealOneUnfit(declared, findUses);
  }

  /** It has abstract methods, and no subclass stands beside it. */
  private lacksImplementation({ type }: Declared): boolean {
    if (type?.node.kind !== 'class') return false;
    const { graph } = this.context.target.index;
    return (
      listMethods(graph, type.node).some(({ abstract }) => abstract) &&
      listSubclasses(graph, type.node).length === 0
    );
  }

  /** A class that can be built, but leans on a package, or would reach outside the test. */
  private isRealOneUnfit({ type, members }: Declared, findUses: () => CallTree): boolean {
    if (type?.node.kind !== 'class') return false;
    const owner = type.node;
    const { graph } = this.context.target.index;
    const methods = [owner, ...listSubclasses(graph, owner)].flatMap((one) => listMethods(graph, one));
    if (methods.some((method) => findGravestEffect(this.context, method))) return true;
    if (!owner.bases?.some((base) => !type.scope.find(base) && !plainBase.test(base))) return false;
    const called = listMembers(findUses()).filter(([, part]) => isCalled(part));
    return called.length === 0 || called.some(([name]) => !members.some((one) => one.name === name));
  }
}

/** What a constructor takes and no test can build is faked, unless it is data from a package, such as a data frame. */
function isAbstraction({ type }: Declared, names: string[], findUses: () => CallTree): boolean {
  if (type || names.some(mayNameCollaborator)) return true;
  const uses = findUses();
  const awaits = ([, method]: [string, CallTree]) =>
    method.usages.some((usage) => usage.kind === 'called' && (usage.isAwaited || usage.isDropped));
  return listMembers(uses).some(awaits) || (uses.parts.size === 0 && uses.usages.length === 0);
}

function fillEmptyFake(shape: Shape): Shape {
  if (shape.kind !== 'instance' || shape.slots.length > 0 || someRecord.kind !== 'record') return shape;
  return { ...shape, slots: someRecord.slots };
}

export function findFake({ shape }: Slot): FakeForm | undefined {
  return shape.kind === 'instance' ? shape.maker.fake : undefined;
}

/** Those that the symbol and its usual builder are given. */
export function listFakes({ subject, builders }: Pick<CallPlan, 'subject' | 'builders'>): FakeForm[] {
  return [...subject.slots, ...(builders[0]?.slots ?? [])].flatMap((slot) => findFake(slot) ?? []);
}

/** Whether anything around the symbol is faked, so that its results depend on answers that Ghost made up. */
export function hasFakes(plan: CallPlan): boolean {
  return plan.surroundings?.transport !== undefined || listFakes(plan).length > 0;
}
