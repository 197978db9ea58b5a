// What the project's types say of a collaborator and of its members.
import type { DeclaredMember } from '../../../contracts/fakes.js';
import type { DeclaredType, Shape, TypeScope } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext } from '../context.js';

/** All that is written down about one value. */
export interface Declared {
  shape: Shape;
  /** The project's class, interface or protocol that its type names. */
  type?: DeclaredType;
  /** The members of that, inherited ones included. */
  members: Member[];
  /** For a repository: the `User` of `Repository<User>`, whose fields its answers are likely to have. */
  entity?: DeclaredType;
  /** For a method: it is declared to give a promise or a coroutine. */
  async?: boolean;
}

type Member = DeclaredMember & { scope: TypeScope };

export const undeclared: Declared = { shape: shapes.unknown, members: [] };

/** `Repo`, `"Repo"`, `Optional[Repo]` or `Repository<User> | null`: the name, and its first type argument. */
const namedType = /^(?:Optional\[|Annotated\[)?["']?([\w$.]+)(?:[<[]\s*([\w$.]+)|(?![\w$.]|\[\]))/;

export function readDeclared(context: InputContext, text: string | undefined, scope: TypeScope): Declared {
  return text
    ? { ...findLineage(context, text, scope), shape: context.values.readType(text, scope) }
    : undeclared;
}

function findLineage(context: InputContext, text: string, scope: TypeScope): Omit<Declared, 'shape'> {
  const [, name = '', argument = ''] = namedType.exec(text) ?? [];
  const type = scope.find(name);
  const entity = /repo|model|dao|collection/i.test(name) ? scope.find(argument) : undefined;
  if (!type) return { members: [], entity };
  const { members, bases } = context.values.fakes.readMembers(type.text);
  const inherited = bases.map((base) => findLineage(context, base, type.scope));
  return {
    type,
    members: [
      ...members.map((one) => ({ ...one, scope: type.scope })),
      ...inherited.flatMap((one) => one.members),
    ],
    entity: entity ?? inherited.find((one) => one.entity)?.entity,
  };
}

/** Of a field its type, and of a method that of its answer. */
export function findMember(context: InputContext, owner: Declared, name: string): Declared | undefined {
  const slots = shapes
    .listOptions(owner.shape)
    .flatMap((option) => (option.kind === 'record' ? option.slots : []));
  const shape = slots.find((slot) => slot.name === name)?.shape;
  const member = owner.members.find((one) => one.name === name);
  const written = member && { ...readDeclared(context, member.type, member.scope), async: member.async };
  if (!shape) return written;
  // The shape has the type arguments filled in, and the text does not.
  const known = written ?? undeclared;
  return shape.kind === 'function'
    ? { ...known, shape: shape.returns, async: shape.async }
    : { ...known, shape };
}

/** What an answer of this repository is taken to be, if nothing declares it. */
export function guessEntity(context: InputContext, { entity }: Declared): Declared {
  if (!entity) return undeclared;
  const { members } = context.values.fakes.readMembers(entity.text);
  return { shape: shapes.unknown, members: members.map((one) => ({ ...one, scope: entity.scope })) };
}

/** An object type that is mostly methods. */
export function isInterface(shape: Shape): boolean {
  return shapes.listOptions(shape).some((option) => {
    const required = option.kind === 'record' ? option.slots.filter(({ optional }) => !optional) : [];
    const active = required.filter((slot) => slot.shape.kind === 'function' || isInterface(slot.shape));
    return active.length > required.length / 2;
  });
}

/** `null`, `undefined` or `None`. */
export function isAbsence(shape: Shape): boolean {
  if (shape.kind !== 'choice') return false;
  return shape.values.every(
    (one) => one.kind === 'nothing' || (one.kind === 'source' && one.text === 'undefined'),
  );
}
