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
import type { InterfaceFile, InterfaceItem } from '../common/interface-definitions.js';

export function describe(text: string): InterfaceFile {
  // Its own `parse` prints errors to standard output.
  const fail = ({ message, loc }: ThriftError) => {
    throw new Error(`${message} (line ${loc.start.line})`);
  };
  const parsed = createParser(createScanner(text, fail).scan(), fail).parse();
  // The place of a container begins after its keyword.
  const readCode = ({ type, loc }: SyntaxNode) =>
    (/^(List|Set|Map)Type$/.exec(type)?.[1]?.toLowerCase() ?? '') +
    text.slice(loc.start.index, loc.end.index);
  const listed = (fields: FieldDefinition[]) =>
    fields.map(({ name, fieldType }) => ({ name: name.value, type: readCode(fieldType) }));
  const makeItem = ({ name, loc, comments }: PrimarySyntax & { name: { value: string } }): InterfaceItem => ({
    name: name.value,
    docs: comments
      .flatMap(({ value }) => value)
      .join('\n')
      .trim(),
    start: loc.start.index,
    end: loc.end.index,
  });
  const described: InterfaceFile = { package: '', includes: [], items: [] };
  for (const node of parsed.body) {
    if ('scope' in node) described.package ||= node.name.value;
    else if ('path' in node)
      described.includes.push({ path: node.path.value, local: posix.parse(node.path.value).name });
    else if ('fields' in node) described.items.push({ ...makeItem(node), fields: listed(node.fields) });
    else if ('members' in node)
      described.items.push({
        ...makeItem(node),
        fields: node.members.map(({ name }) => ({ name: name.value })),
      });
    else if ('functions' in node) {
      const methods = node.functions.map((one) => ({
        ...makeItem(one),
        parent: node.name.value,
        takes: listed(one.fields),
        returns: readCode(one.returnType),
      }));
      described.items.push(
        { ...makeItem(node), bases: node.extends ? [node.extends.value] : [] },
        ...methods,
      );
    }
  }
  return described;
}
