// Writes values and calls as Python source.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Placement } from '../../../contracts/test-syntax.js';
import type { Argument, CallbackValue, CallWriter, Value } from '../../../contracts/values.js';
import { quoteVisibly, writeFallbackName, writeText } from '../../common/values/literals.js';
import { buildSet } from '../../common/values/tables.js';
import { temporaryFolder } from '../temporary-folder.js';
import { findCallee, parseExpression, splitArguments } from '../tests/tree.js';
import { compound, operand } from '../tests/write-code.js';
import { specialMethods, specialStatements } from './special-methods.js';

export const writer: CallWriter = {
  write,
  writeCall,
  writeName,
  writeBinding: (name, expression) => `${name} = ${expression}`,
  writeStatement,
  writeStream: (items, variable) => ({
    imports: [],
    setup: [compound(`async def ${variable}()`, [compound(`for item in ${items}`, ['yield item'])])],
    reference: `${variable}()`,
  }),
  standIn: () => ({
    kind: 'source',
    text: 'mock.Mock()',
    imports: [{ module: 'unittest', name: 'mock', local: 'mock' }],
    label: 'unused',
  }),
  writeEmptyBody: ({ generator }) => (generator ? 'return; yield' : 'pass'),
  writeFile({ name, content, folder, asPath }, variable) {
    const { imports, create } = temporaryFolder;
    const setup = [create, `${variable} = ${temporaryFolder.name} / ${writeString(name)}`];
    if (content !== undefined) {
      if (folder) setup.push(`${variable}.mkdir()`);
      const file = folder ? `(${variable} / "notes.txt")` : variable;
      const encoding = /[^\0-~]/.test(content) ? ', encoding="utf-8"' : '';
      setup.push(`${file}.write_text(${writeString(content)}${encoding})`);
    }
    const reading = folder
      ? `sorted(entry.name for entry in ${variable}.iterdir())`
      : `${variable}.read_text(encoding="utf-8")`;
    const reference = asPath ? variable : `str(${variable})`;
    return { imports, setup, reference, view: { imports, reference: reading } };
  },
  writeRecorder: ({ parameters }, variable) => ({
    imports: [],
    setup: [`${variable} = []`],
    reference: parameters.length === 1 ? `${variable}.append` : `lambda *args: ${variable}.append(args)`,
  }),
  writeOutlines(expression, type, unordered) {
    const length = `len(${expression})`;
    const head = (size: number) => `${operand(expression, true)}[:${size}]`;
    if (type === 'str' || type === 'bytes') return unordered ? [length] : [head(60), length];
    if (type === 'ndarray')
      return [...(unordered ? [] : [`${head(3)}.tolist()`]), `${operand(expression, true)}.shape`];
    if (type === 'DataFrame' || type === 'Series') return [`${operand(expression, true)}.shape`];
    if (type === 'list' || type === 'tuple') return [unordered ? `sorted(${expression})` : head(3), length];
    return /dict$|^(set|frozenset|deque|Counter)$/i.test(type) ? [`sorted(${expression})`, length] : [];
  },
  writeTypeTest: (expression, type) =>
    type === 'None' ? `(${operand(expression)} is None)` : `(type(${expression}) is ${type})`,
  writeModule,
};

function write(value: Value): string {
  switch (value.kind) {
    case 'nothing':
      return 'None';
    case 'boolean':
      return value.value ? 'True' : 'False';
    case 'number':
      if (!Number.isFinite(value.value))
        return `float("${String(value.value).replace('inity', '').toLowerCase()}")`;
      return value.form === 'float' ? String(value.value).replace(/^-?\d+$/, '$&.0') : String(value.value);
    case 'string':
      return value.bytes ? quoteBytes(value.value) : writeString(value.value);
    case 'list': {
      const items = value.items.map(write).join(', ');
      // An async iterator takes a statement, and is written by `writeStream`.
      if (value.form === 'list' || value.form === 'async-iterator') return `[${items}]`;
      if (value.form === 'iterator') return `iter([${items}])`;
      if (value.form === 'tuple') return value.items.length === 1 ? `(${items},)` : `(${items})`;
      return items ? `{${items}}` : 'set()';
    }
    case 'map':
      return `{${value.entries.map(([key, item]) => `${write(key)}: ${write(item)}`).join(', ')}}`;
    case 'instance': {
      const call = `${value.maker.reference}(${writeArguments(value.arguments)})`;
      return value.maker.factory === 'async' ? `await ${call}` : call;
    }
    case 'function':
      return `${`lambda ${value.parameters.join(', ')}`.trim()}: ${writeLambdaBody(value)}`;
    case 'file':
      return quote(value.name);
    case 'source':
      return value.text;
  }
}

const writeString = (text: string) => writeText(text, quote, { start: 'rjust', end: 'ljust' });

function writeLambdaBody({ parameters, body, passes, role }: CallbackValue): string {
  // A lambda can hold no `raise`.
  if (role === 'throws') return '1 / 0';
  if (passes) return `${parameters.at(-1)}(${passes.map(write).join(', ')})`;
  return typeof body === 'string' ? body : write(body);
}

function writeCall(symbol: CodeSymbol, subject: string, given: Argument[]): string {
  const isPositionalOnly = /,\s?\/\s?[,)]/.test(symbol.signature);
  const list = writeArguments(given, isPositionalOnly);
  if (!symbol.role || symbol.role === 'static') return `${subject}(${list})`;
  const name = symbol.ownName;
  const first = given[0]?.value ? write(given[0].value) : '';
  if (symbol.role === 'getter') return `${subject}.${name}`;
  if (symbol.role === 'setter') return `setattr(${subject}, "${name}", ${first})`;
  if (name === '__call__') return `${subject}(${list})`;
  const codes = given.flatMap(({ value }) => (value ? write(value) : []));
  if (specialStatements.has(name)) return `${subject}.${name}(${codes.join(', ')})`;
  return spell(specialMethods.get(name), [subject, ...codes]) ?? `${subject}.${name}(${list})`;
}

/** As an assignment, where that is how people make the call. */
function writeStatement(expression: string, { async, role, ownName }: CodeSymbol): string {
  if (async) return `await ${expression}`;
  const spelling = role === 'setter' ? `$0.${ownName} = $2` : specialStatements.get(ownName);
  const call = spelling && parseExpression(expression);
  if (!call) return expression;
  const parts = [findCallee(call).field('object'), ...splitArguments(call).positional];
  return (
    spell(
      spelling,
      parts.flatMap((part) => part?.text ?? []),
    ) ?? expression
  );
}

/** Nothing if the spelling does not take exactly these parts. */
function spell(spelling: string | undefined, parts: string[]): string | undefined {
  if (!spelling?.includes(`$${parts.length - 1}`) || spelling.includes(`$${parts.length}`)) return undefined;
  return spelling.replace(/\$(\d)/g, (_, at) => {
    const part = parts[Number(at)] ?? '';
    const bindsLoosely = part.startsWith('lambda') || (part.startsWith('-') && spelling.startsWith('$1 **'));
    return bindsLoosely ? `(${part})` : part;
  });
}

const reserved = buildSet(
  `and as assert async await break class continue def del elif else except finally for from global if import in
   is lambda nonlocal not or pass raise return try while with yield self pytest list dict set str len vars sorted type folder tmp_path`,
);

function writeName(words: string[]): string {
  const joined = words.join('_');
  return /^[a-z]\w*$/.test(joined) && !reserved.has(joined) ? joined : writeFallbackName(words);
}

/** The source's own module name tells which folder is on the import path. */
function writeModule(file: string, source: string, placement: Placement): string | undefined {
  const splitModule = (path: string) => path.replace(/(\/__init__)?\.py$/i, '').split('/');
  const root = splitModule(source).slice(0, -placement.module.split('.').length);
  const parts = splitModule(file);
  return root.every((folder, at) => parts[at] === folder) ? parts.slice(root.length).join('.') : undefined;
}

/** Keywords go where a bare value would not say what it is: a flag, `None`, one of several numbers. */
function writeArguments(given: Argument[], positionalOnly = false): string {
  const spreads = given.some(
    ({ kind, value }) => kind === 'rest' && value?.kind === 'list' && value.items.length > 0,
  );
  const numbers = given.filter(({ value }) => value?.kind === 'number').length;
  const several = given.filter(({ value }) => value).length > 1;
  const mayName = several && !positionalOnly && !spreads;
  const written: string[] = [];
  // After one keyword, or one argument that is left out, all the rest need theirs.
  let keywords = false;
  for (const { name, kind, value } of given) {
    if (kind === 'rest') {
      if (value?.kind === 'list') written.push(...value.items.map(write));
    } else if (kind === 'keyword-rest') {
      if (value?.kind === 'map') written.push(...value.entries.map(writeKeyword));
    } else if (value) {
      const isUnclear =
        value.kind === 'boolean' || value.kind === 'nothing' || (value.kind === 'number' && numbers > 1);
      keywords ||=
        kind === 'keyword-only' || (mayName && isUnclear && name.length > 1 && !name.startsWith('_'));
      written.push(keywords ? `${name}=${write(value)}` : write(value));
    } else keywords = true;
  }
  return written.join(', ');
}

function writeKeyword([key, value]: [Value, Value]): string {
  const isName = key.kind === 'string' && /^[a-z_]\w*$/i.test(key.value) && !reserved.has(key.value);
  return isName ? `${key.value}=${write(value)}` : `**{${write(key)}: ${write(value)}}`;
}

const quote = (text: string) => quoteVisibly(text, (hex) => `\\U${hex.padStart(8, '0')}`);

function quoteBytes(text: string): string {
  const hex = (character: string) => `\\x${(character.charCodeAt(0) % 256).toString(16).padStart(2, '0')}`;
  return `b"${text.replace(/[^ -~]|["\\]/g, hex)}"`;
}
