// Reads the messages and services of a .proto file.
import protobuf, { type NamespaceBase, type ReflectionObject } from 'protobufjs';
import type { InterfaceFile, InterfaceItem } from '../common/interface-definitions.js';

export function describe(text: string): InterfaceFile {
  const parsed = protobuf.parse(text, { keepCase: true, alternateCommentMode: true });
  const code = text.replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)|"(?:\\.|[^"\\\n])*"/g, (found) =>
    ' '.repeat(found.length),
  );
  const items: InterfaceItem[] = [];
  const add = (
    { name, comment }: ReflectionObject,
    parent: InterfaceItem | undefined,
    more: Partial<InterfaceItem>,
  ): InterfaceItem => {
    const outer = parent && [parent.parent, parent.name].filter(Boolean).join('.');
    const item = {
      name,
      parent: outer,
      docs: comment ?? '',
      ...findRange(code, name, parent?.start),
      ...more,
    };
    items.push(item);
    return item;
  };
  const visit = (space: NamespaceBase, parent?: InterfaceItem): void => {
    for (const node of space.nestedArray) {
      if (node instanceof protobuf.Type) {
        const fields = node.fieldsArray.map((field) => ({ name: field.name, type: spellType(field) }));
        visit(node, add(node, parent, { fields }));
      } else if (node instanceof protobuf.Service) {
        const service = add(node, parent, {});
        for (const method of node.methodsArray) {
          const annotations = Object.entries(method.options ?? {}).map(
            ([key, value]) => `${key.replace('(google.api.http).', '')}(${JSON.stringify(value)})`,
          );
          add(method, service, {
            takes: [{ name: 'request', type: streamed(method.requestType, method.requestStream) }],
            returns: streamed(method.responseType, method.responseStream),
            annotations,
          });
        }
      } else if (node instanceof protobuf.Enum)
        add(node, parent, { fields: Object.keys(node.values).map((name) => ({ name })) });
      else if (node instanceof protobuf.Namespace) visit(node);
    }
  };
  visit(parsed.root);
  return {
    package: parsed.package ?? '',
    includes: (parsed.imports ?? []).map((path) => ({ path, local: '*' })),
    items,
  };
}

const streamed = (type: string, isStream = false): string => (isStream ? `stream ${type}` : type);

function spellType(field: protobuf.FieldBase): string {
  if (field instanceof protobuf.MapField) return `map<${field.keyType}, ${field.type}>`;
  return field.repeated ? `repeated ${field.type}` : field.type;
}

/** The parser keeps no positions. */
function findRange(code: string, name: string, from = 0): { start: number; end: number } {
  const head = new RegExp(`\\b(?:message|service|enum|rpc)\\s+${name}\\b`, 'g');
  head.lastIndex = from;
  const start = head.exec(code)?.index ?? from;
  let end = start;
  let depth = 0;
  for (const sign of code.slice(start)) {
    end++;
    depth += Number(sign === '{') - Number(sign === '}');
    if (depth === 0 && /[;}]/.test(sign)) break;
  }
  return { start, end };
}
