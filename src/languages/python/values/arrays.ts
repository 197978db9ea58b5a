// The shapes of NumPy's arrays and of pandas' series and frames, and what shows that a value is one.
import type { Shape, Slot, TypeScope } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { buildSet, buildTable } from '../../common/values/tables.js';

const aliases = { numpy: 'np', pandas: 'pd' };

function wrap(module: keyof typeof aliases, name: string, content: Shape): Shape {
  const local = aliases[module];
  return shapes.wrapper({ reference: `${local}.${name}`, imports: [{ module, local }] }, content);
}

function arrayOf(given: Shape = shapes.number): Shape {
  const item = ['number', 'boolean', 'string'].includes(given.kind) ? given : shapes.number;
  return wrap('numpy', 'array', shapes.union([shapes.list(item), shapes.list(shapes.list(item))]));
}

/** It is written by its rows, so that the columns stay equally long. */
const frameOf = (columns: Slot[]) => wrap('pandas', 'DataFrame', shapes.list(shapes.record(columns)));

const array = arrayOf();
const frame = frameOf([shapes.field('price', shapes.number), shapes.field('quantity', shapes.integer)]);

const arrayTypes = buildTable<(given: Shape[]) => Shape>([
  ['ndarray array', () => array],
  ['NDArray', ([item]) => arrayOf(item)],
  ['ArrayLike', () => shapes.union([shapes.list(shapes.number), array])],
  ['float64 float32 floating double number', () => ({ kind: 'number', form: 'float' })],
  ['int64 int32 int_ intp integer uint8', () => shapes.integer],
  ['bool_', () => shapes.boolean],
  ['DataFrame', () => frame],
  ['Series', ([item = shapes.number]) => wrap('pandas', 'Series', shapes.list(item))],
]);

/** For a name with its import spelt out, such as `numpy.typing.NDArray`. */
export function readArrayType(qualified: string, given: Shape[]): Shape | undefined {
  const parts = qualified.split('.');
  if (parts[0] !== 'numpy' && parts[0] !== 'pandas') return undefined;
  return arrayTypes.get(parts.at(-1) ?? '')?.(given);
}

const arrayMembers = buildSet(
  'shape size ndim dtype T astype reshape flatten ravel tolist argmax argmin argsort cumsum mean std sum min max any all',
);
const frameMembers = buildSet(
  'loc iloc columns empty groupby iterrows itertuples dropna fillna sort_values drop_duplicates set_index assign merge nlargest',
);

/** What has this member, in a file that imports one of the libraries. */
export function findArrayWithMember(member: string, scope: TypeScope): Shape | undefined {
  if (frameMembers.has(member) && scope.qualify(aliases.pandas) === 'pandas') return frame;
  return arrayMembers.has(member) && scope.qualify(aliases.numpy) === 'numpy' ? array : undefined;
}

const takeArray = buildSet(
  'sum mean median std var diff cumsum sort argsort argmax argmin unique dot percentile count_nonzero linalg.norm',
);

/** What this function of NumPy's takes first. */
export function findArrayArgument(callee: string, scope: TypeScope): Shape | undefined {
  const [module, ...path] = scope.qualify(callee).split('.');
  return module === 'numpy' && takeArray.has(path.join('.')) ? array : undefined;
}

/** `["price"]`, `[mask, "price"]`, `[["price", "tax"]]` or `.groupby(by="city")`: the text that holds the names. */
const columnMention =
  /\[([^[\]\n]{0,80}["'])\]|\.(?:groupby|sort_values|set_index|drop_duplicates|dropna|nlargest)\(([^()\n]{1,80})\)/g;
const mostColumns = 6;

/** A frame with the columns that the code reads. */
export function adaptFrame(code: string): [Shape, Shape][] {
  const mentions = [...code.matchAll(columnMention)].flatMap((match) => {
    const isWritten = /^ ?=[^=]/.test(code.slice(match.index + match[0].length).slice(0, 3));
    const names = (match[1] ?? match[2] ?? '').match(/(?<=["'])\w[\w ]*(?=["'])/g) ?? [];
    return names.map((name) => ({ name, isWritten, isKey: match[0].startsWith('.groupby') }));
  });
  const columns: Slot[] = [];
  for (const name of new Set(mentions.map((mention) => mention.name))) {
    const own = mentions.filter((mention) => mention.name === name);
    // `df["total"] = df["total"] * 2` also reads it, so a later mention counts only on that line.
    const isAdded = own[0]?.isWritten && !new RegExp(`["']${name}["']\\] ?=.*["']${name}["']`).test(code);
    if (!isAdded)
      columns.push(
        shapes.field(
          name,
          readColumn(
            name,
            code,
            own.some(({ isKey }) => isKey),
          ),
        ),
      );
  }
  return columns.length > 0 ? [[frame, frameOf(columns.slice(0, mostColumns))]] : [];
}

function readColumn(name: string, code: string, isKey: boolean): Shape {
  const column = `["']${name}["']\\]`;
  const compared = new RegExp(`${column} ?[=!]= ?["']([^"'\\n]*)`).exec(code)?.[1];
  if (compared !== undefined) return { kind: 'string', hints: [compared, 'other'] };
  return isKey || new RegExp(`${column}\\.str\\b`).test(code) ? shapes.string : shapes.number;
}
