import type { Subject } from '../../../../contracts/test-syntax.js';
import { guardrails } from '../../../common/tests/guardrails/guardrails.js';
import type { Node } from '../node.js';
import { importPath } from '../paths.js';
import { importOf } from '../reach.js';
import { isBinding, scopeOf, variablesIn } from '../scope.js';
import { isFixture } from '../test-function.js';
import type { Mention, Replacement } from './mentions.js';

/** The test must name the real symbol, and leave it as it is. */
export function subjectViolation(
  root: Node,
  mentions: Mention[],
  replacements: Replacement[],
  subject: Subject,
): string | undefined {
  const { symbol, placement } = subject;
  if (subject.indirect && !symbol.access) return undefined;
  const method = instanceMember(subject);
  const reached = subjectPath(subject);
  const target = method ? `${reached}.${method}` : reached;
  const [top = '', ...inner] = symbol.name.split('.');
  const isProperty = symbol.role === 'getter' || symbol.role === 'setter';

  const replaced = ({ path, key }: Replacement) => {
    if (path === undefined) return key === method && !isProperty;
    const plain = path.replace(
      /^sys\.modules\.|\.__dict__(?=\.)|\.(__code__|__defaults__|__call__|__new__|__init__)$/g,
      '',
    );
    const known = plain.replace(/\.\?$/, '');
    // A patch may name it where the test imported it, or by a package that exports it again.
    const elsewhere =
      !plain.startsWith(`${placement.module}.`) &&
      plain.endsWith(`.${symbol.name}`) &&
      /^(\?|__main__|test)/.test(plain);
    return (
      `${target}.`.startsWith(`${known}.`) ||
      known === '?' ||
      elsewhere ||
      plain === `${placement.module.split('.')[0]}.${symbol.name}`
    );
  };
  if (replacements.some(replaced)) return guardrails.mocksSubject(symbol.name);
  if (subject.indirect) return undefined;

  const local = importOf(subject).local;
  const bindings = variablesIn(root).filter(
    (name) => isBinding(name) && !scopeOf(name).is('class_definition'),
  );
  const copied = bindings.some((name) => [top, local].includes(name.text) && definesCode(name));
  const overridden = root
    .descendants('class_definition')
    .some(
      (node) =>
        node.field('superclasses')?.text.includes(local) &&
        variablesIn(node).some((name) => name.text === inner.at(-1) && scopeOf(name) === node),
    );
  if (copied || overridden) return guardrails.copiesSubject(symbol.name);

  const under = (goal: string) =>
    mentions.some(({ path, node }) => `${path}.`.startsWith(`${goal}.`) && !node.ancestor('decorator'));
  const named =
    method?.startsWith('__') ||
    root.descendants('identifier', 'string_content').some((name) => name.text === method);
  return (method ? under(placement.module) && named : under(reached))
    ? undefined
    : guardrails.missesSubject(symbol.name);
}

export function subjectPath(subject: Subject): string {
  return [importPath(importOf(subject)), ...(subject.symbol.access?.members ?? [])].join('.');
}

export function instanceMember({ symbol }: Subject): string | undefined {
  const own = symbol.name.split('.').at(-1);
  const onInstance = symbol.kind === 'method' && symbol.role !== 'constructor' && symbol.role !== 'static';
  return onInstance && symbol.access?.members.at(-1) !== own ? own : undefined;
}

/** A function, a class or a mock, as opposed to a result that happens to have the symbol's name. */
export function definesCode({ parent }: Node): boolean {
  if (parent?.is('function_definition', 'class_definition'))
    return !(parent.parent && isFixture(parent.parent));
  const value = parent?.is('assignment') ? parent.field('right') : undefined;
  return !!value && (value.is('lambda') || /^[\w.]*Mock\(/.test(value.text));
}
