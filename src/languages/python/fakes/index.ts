// Python's `FakeSyntax`: fakes are made with `unittest.mock`.
import type { Node } from 'web-tree-sitter';
import type { DeclaredMember, FakeSyntax, WrittenArgument, WrittenFake } from '../../../contracts/fakes.js';
import { grammar } from '../grammar.js';
import { mockImport } from '../tests/patch.js';
import { children, part, withExpression } from '../values/literals.js';
import { findTransport, lookAtRequest, variables, writePin, writeTransport } from './surroundings.js';

export const fakes: FakeSyntax = {
  readMembers,
  writeInline: ({ members }) =>
    members.length === 0 ? { imports: [mockImport], reference: 'mock.Mock()' } : undefined,
  writeFake(fake, variable) {
    const spec = fake.members.some(({ value }) => typeof value === 'object') ? undefined : fake.form.spec;
    const made = `mock.${isManager(fake) ? 'MagicMock' : 'Mock'}(${spec ? `spec=${spec.reference}` : ''})`;
    return {
      imports: [mockImport, ...(spec?.imports ?? [])],
      setup: [`${variable} = ${made}`, ...writeMembers(fake, variable)],
    };
  },
  writeArgument: (expression) => expression,
  writeMember: (owner, name) => `${owner}.${name}`,
  lookAtMock(mock, { async }) {
    const word = async ? 'await' : 'call';
    return {
      calls: `${mock}.${word}_args_list`,
      count: `${mock}.${word}_count`,
      arguments: [0, 1, 2, 3].map((at) => `${mock}.call_args.args[${at}]`),
    };
  },
  readCalls,
  findTransport,
  writeTransport,
  lookAtRequest,
  variables,
  writePin,
};

function readCalls(literal: string): WrittenArgument[][] | undefined {
  return withExpression(literal, (list) => {
    const calls = children(list);
    if (list.type !== 'list' || calls.some(({ type }) => type !== 'call')) return undefined;
    return calls.map((call) => children(part(call, 'arguments')).map(readArgument));
  });
}

function readArgument(node: Node): WrittenArgument {
  if (node.type !== 'keyword_argument') return { text: node.text };
  return { name: part(node, 'name')?.text, text: part(node, 'value')?.text ?? '' };
}

const entersBlock = /^__a?enter__$/;

/** Only a `MagicMock` can stand after `with`. */
function isManager({ members }: WrittenFake): boolean {
  return members.some(
    ({ name, value }) => entersBlock.test(name) || (typeof value === 'object' && isManager(value)),
  );
}

function writeMembers({ form, members }: WrittenFake, owner: string): string[] {
  return members.flatMap(({ name, value }) => {
    const member = `${owner}.${name}`;
    if (typeof value === 'object') return writeMembers(value, member);
    const method = Object.hasOwn(form.methods, name) ? form.methods[name] : undefined;
    if (!method) return value ? `${member} = ${value}` : [];
    const answer = method.chains ? owner : value;
    if (method.async && !entersBlock.test(name))
      return `${member} = mock.AsyncMock(${answer ? `return_value=${answer}` : ''})`;
    return answer ? `${member}.return_value = ${answer}` : [];
  });
}

function readMembers(text: string): ReturnType<FakeSyntax['readMembers']> {
  return grammar.withTree(text, (root) => {
    const [node] = root.descendantsOfType('class_definition');
    const heads = children(part(node, 'superclasses')).map((head) => head.text);
    return {
      members: children(part(node, 'body')).flatMap(readMember),
      bases: heads.filter((head) => !head.includes('=')),
    };
  });
}

function readMember(statement: Node): DeclaredMember[] {
  const definition = part(statement, 'definition') ?? statement;
  if (definition.type === 'function_definition') {
    const name = part(definition, 'name')?.text ?? '';
    return [
      { name, async: definition.text.startsWith('async'), type: part(definition, 'return_type')?.text },
    ];
  }
  const [field] = children(statement);
  if (field?.type !== 'assignment') return [];
  return [{ name: part(field, 'left')?.text ?? '', async: false, type: part(field, 'type')?.text }];
}
