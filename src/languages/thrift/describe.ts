// Reads the structs and services of a .thrift file.
import { posix } from 'node:path';
import {
  createParser,
  createScanner,
  type FieldDefinition,
  type PrimarySyntax,
  type SyntaxNode,
  type ThriftError,
} from '@creditkarma/thrift-parser';
import type { Described, Item } from '../common/interface-definitions.js';

export function describe(text: string): Described {
  // Its own `parse` prints errors to standard output.
  const fail = ({ message, loc }: ThriftError) => {
    throw new Error(`${message} (line ${loc.start.line})`);
  };
  const parsed = createParser(createScanner(text, fail).scan(), fail).parse();
  // The place of a container begins after its keyword.
  const codeOf = ({ type, loc }: SyntaxNode) =>
    (/^(List|Set|Map)Type$/.exec(type)?.[1]?.toLowerCase() ?? '') +
    text.slice(loc.start.index, loc.end.index);
  const listed = (fields: FieldDefinition[]) =>
    fields.map(({ name, fieldType }) => ({ name: name.value, type: codeOf(fieldType) }));
  const itemOf = ({ name, loc, comments }: PrimarySyntax & { name: { value: string } }): Item => ({
    name: name.value,
    docs: comments
      .flatMap(({ value }) => value)
      .join('\n')
      .trim(),
    start: loc.start.index,
    end: loc.end.index,
  });
  const described: Described = { package: '', includes: [], items: [] };
  for (const node of parsed.body) {
    if ('scope' in node) described.package ||= node.name.value;
    else if ('path' in node)
      described.includes.push({ path: node.path.value, local: posix.parse(node.path.value).name });
    else if ('fields' in node) described.items.push({ ...itemOf(node), fields: listed(node.fields) });
    else if ('members' in node)
      described.items.push({
        ...itemOf(node),
        fields: node.members.map(({ name }) => ({ name: name.value })),
      });
    else if ('functions' in node) {
      const methods = node.functions.map((one) => ({
        ...itemOf(one),
        parent: node.name.value,
        takes: listed(one.fields),
        returns: codeOf(one.returnType),
      }));
      described.items.push({ ...itemOf(node), bases: node.extends ? [node.extends.value] : [] }, ...methods);
    }
  }
  return described;
}
