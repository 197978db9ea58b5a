import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Subject } from '../../../../contracts/test-syntax.js';
import { guardrails } from '../../../common/tests/guardrails/guardrails.js';
import type { Path } from '../paths.js';
import { reach } from '../reach.js';
import { isDeclaration, variablesIn } from '../scope.js';
import { bare, descendants, isCallback } from '../tree.js';
import type { Mention, Replacement } from './mentions.js';

/** The test must name the real symbol, and leave it as it is. */
export function subjectViolation(
  source: ts.SourceFile,
  mentions: Mention[],
  replacements: Replacement[],
  subject: Subject,
): string | undefined {
  const { symbol } = subject;
  const method = instanceMember(subject);
  const own = method ?? symbol.name.split('.').at(-1);
  const target = [...accessPath(subject), ...(method ? ['prototype', method] : [])];
  const within = (path: Path | undefined) =>
    path && isSubjectModule(path.module, subject) ? withoutDefault(path.members) : undefined;
  const leadsTo = (members: string[] | undefined, goal: string[]) =>
    !!members?.every((key, at) => key === goal[at] || key === '?');

  const replaced = ({ path, key }: Replacement) =>
    leadsTo(within(path), target) ||
    path?.module === '?' ||
    (!path && method !== undefined && key === method && symbol.role !== 'setter' && symbol.role !== 'getter');
  if (replacements.some(replaced)) return guardrails.mocksSubject(symbol.name);
  if (subject.indirect) return undefined;

  const names = [reach(subject).imports[0]?.local, symbol.name.split('.')[0]];
  const copied = variablesIn(source).some(
    (name) => names.includes(name.text) && isDeclaration(name) && definesCode(name.parent),
  );
  const overridden = descendants(source).some(
    (node) =>
      method &&
      ts.isMethodDeclaration(node) &&
      node.name.getText() === method &&
      ts.isClassLike(node.parent) &&
      node.parent.heritageClauses,
  );
  if (copied || overridden) return guardrails.copiesSubject(symbol.name);

  const reached = mentions.flatMap(({ path }) => [within(path)].filter((members) => members !== undefined));
  const words = descendants(source).filter((node) => ts.isIdentifier(node) || ts.isStringLiteral(node));
  const implicit = method !== undefined && /^(\[|toString$|toJSON$|valueOf$|then$)/.test(method);
  const mentioned = method
    ? reached.length > 0 && (implicit || words.some((word) => word.text === own))
    : reached.some((members) => target.every((key, at) => members[at] === key));
  return mentioned ? undefined : guardrails.missesSubject(symbol.name);
}

export function instanceMember({ symbol }: Subject): string | undefined {
  const own = symbol.name.slice((symbol.parent?.length ?? -1) + 1);
  const onInstance = symbol.kind === 'method' && symbol.role !== 'constructor' && symbol.role !== 'static';
  return onInstance && symbol.access?.members.at(-1) !== own ? own : undefined;
}

function accessPath({ symbol: { access } }: Subject): string[] {
  return withoutDefault([...(access?.exported ? [access.exported] : []), ...(access?.members ?? [])]);
}

function withoutDefault(members: string[]): string[] {
  return members[0] === 'default' ? members.slice(1) : members;
}

/** With or without an extension, by the test's own way to it or by a relative one. */
export function isSubjectModule(module: string, { symbol, placement }: Subject): boolean {
  const stem = (path: string) =>
    posix
      .normalize(path)
      .replace(/\.[cm]?[jt]sx?$/, '')
      .replace(/\/(index)?$/, '');
  if (stem(module) === stem(placement.module) && module.startsWith('.') === placement.module.startsWith('.'))
    return true;
  return (
    module.startsWith('.') &&
    stem(posix.join(posix.dirname(placement.testFile), module)) === stem(symbol.file)
  );
}

/** A function, a class or a mock, as opposed to a result that happens to have the symbol's name. */
export function definesCode(declaration: ts.Node): boolean {
  if (ts.isFunctionDeclaration(declaration) || ts.isClassDeclaration(declaration)) return true;
  const value =
    ts.isVariableDeclaration(declaration) && declaration.initializer && bare(declaration.initializer);
  return !!value && (isCallback(value) || ts.isClassExpression(value) || /^\w+\.fn\(/.test(value.getText()));
}
