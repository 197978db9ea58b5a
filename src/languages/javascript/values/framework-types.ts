// The shapes of the types that React, Vue and zod give to props and arguments.
import { ts } from 'ts-morph';
import type { Shape, Slot, TypeScope } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { buildTable } from '../../common/values/tables.js';
import { readChain } from '../analysis/expressions.js';
import { parseSource } from '../syntax.js';
import { descendants, readString } from '../tree.js';

const children = shapes.field('children', shapes.string, true);
const listener = (name: string) => shapes.field(name, shapes.callback(1), true);

const holder = (name: string, shape: Shape): Shape => ({
  kind: 'instance',
  maker: { reference: name, imports: [{ module: 'vue', name, local: name }], factory: 'plain' },
  slots: [shapes.field('value', shape)],
});

/** By qualified name. Of an element's hundreds of attributes, only those that a test can see at work. */
const types = buildTable<(given: Shape[]) => Shape>([
  ['react.ReactNode', () => shapes.string],
  [
    'react.PropsWithChildren',
    ([props]) => shapes.record([...(props?.kind === 'record' ? props.slots : []), children]),
  ],
  [
    `react.ComponentProps react.ComponentPropsWithRef react.ComponentPropsWithoutRef react.HTMLAttributes
     react.AnchorHTMLAttributes react.LabelHTMLAttributes react.TdHTMLAttributes react.ThHTMLAttributes`,
    () => shapes.record([children]),
  ],
  ['react.ButtonHTMLAttributes', () => shapes.record([children, listener('onClick')])],
  [
    'react.InputHTMLAttributes react.TextareaHTMLAttributes react.SelectHTMLAttributes class-variance-authority.VariantProps',
    () => shapes.record([]),
  ],
  ['vue.Ref', ([held = shapes.unknown]) => holder('ref', held)],
  ['vue.ComputedRef', ([held = shapes.unknown]) => holder('computed', shapes.callback(0, held))],
  ['vue.MaybeRef vue.MaybeRefOrGetter', ([held = shapes.unknown]) => held],
]);

/** `name` is as it is written, and `given` are its type arguments. */
export function readFrameworkType(name: string, given: Shape[], scope: TypeScope): Shape | undefined {
  // Types may name `React` with no import.
  return types.get(scope.qualify(name).replace(/^(React|react\.default)\./, 'react.'))?.(given);
}

/** For `z.infer<typeof schema>`. */
export function readInferredType(node: ts.TypeReferenceNode, scope: TypeScope): Shape | undefined {
  const [query] = node.typeArguments ?? [];
  if (!/^z\.(infer|input|output)$/.test(node.typeName.getText()) || !query || !ts.isTypeQueryNode(query))
    return undefined;
  return readNamedSchema(query.exprName.getText(), scope);
}

function readNamedSchema(name: string, scope: TypeScope): Shape {
  const declared = scope.find(name);
  const code = declared?.text.startsWith(name) ? `const ${declared.text}` : (declared?.text ?? '');
  const schema = descendants(parseSource('schema.ts', code)).find(ts.isVariableDeclaration)?.initializer;
  return declared && schema ? readSchema(schema, declared.scope).shape : shapes.opaque(name);
}

function readSchema(node: ts.Node, scope: TypeScope): Pick<Slot, 'shape' | 'optional'> {
  if (ts.isIdentifier(node)) return { shape: readNamedSchema(node.text, scope), optional: false };
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression))
    return { shape: shapes.opaque(node.getText()), optional: false };
  const { expression: receiver, name } = node.expression;
  if (readChain(receiver).root.getText() === 'z')
    return { shape: readSchemaMaker(name.text, node.arguments[0], scope), optional: false };
  const inner = readSchema(receiver, scope);
  if (['optional', 'nullish'].includes(name.text)) return { ...inner, optional: true };
  // The others only check the value, but these make another type of it.
  const changesType = /^(and|or|extend|merge|pick|omit|transform|pipe|array)$/.test(name.text);
  return changesType ? { ...inner, shape: shapes.opaque(node.getText()) } : inner;
}

function readSchemaMaker(name: string, given: ts.Node | undefined, scope: TypeScope): Shape {
  if (['string', 'email', 'url'].includes(name)) return shapes.string;
  if (name === 'number') return shapes.number;
  if (name === 'boolean') return shapes.boolean;
  if (name === 'array' && given) return shapes.list(readSchema(given, scope).shape);
  if (name === 'enum' && given && ts.isArrayLiteralExpression(given))
    return shapes.choice(given.elements.map((item) => ({ kind: 'string', value: readString(item) ?? '' })));
  if (name !== 'object' || !given || !ts.isObjectLiteralExpression(given)) return shapes.opaque(`z.${name}`);
  return shapes.record(
    given.properties.filter(ts.isPropertyAssignment).map(({ name: key, initializer }) => {
      const { shape, optional } = readSchema(initializer, scope);
      return shapes.field(readString(key) ?? key.getText(), shape, optional);
    }),
  );
}
