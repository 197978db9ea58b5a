// Writes values and calls as JavaScript source.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Placement } from '../../../contracts/test-syntax.js';
import type { Argument, CallbackValue, CallWriter, Value } from '../../../contracts/values.js';
import { capitalise } from '../../common/tests/names.js';
import { quoteVisibly, writeFallbackName, writeText } from '../../common/values/literals.js';
import { buildSet } from '../../common/values/tables.js';
import { parseSource, parses } from '../syntax.js';
import { operand, temporaryFolder } from '../tests/write-code.js';

export const writer: CallWriter = {
  write,
  writeCall,
  writeName,
  writeBinding: (name, expression) => `const ${name} = ${expression};`,
  writeStatement(expression, { async, returns }) {
    return async || returns?.startsWith('Promise') ? `await ${expression};` : `${expression};`;
  },
  writeFile({ name, content, folder }, variable) {
    const { imports, create } = temporaryFolder;
    const setup = [create, `const ${variable} = path.join(folder, ${writeString(name)});`];
    if (content !== undefined) {
      if (folder) setup.push(`fs.mkdirSync(${variable});`);
      const file = folder ? `path.join(${variable}, 'notes.txt')` : variable;
      setup.push(`fs.writeFileSync(${file}, ${writeString(content)});`);
    }
    const reading = folder ? `fs.readdirSync(${variable}).sort()` : `fs.readFileSync(${variable}, 'utf8')`;
    return { imports, setup, reference: variable, view: { imports, reference: reading } };
  },
  writeStream: (items, variable) => ({
    imports: [],
    setup: [`async function* ${variable}() { yield* ${items}; }`],
    reference: `${variable}()`,
  }),
  standIn: ({ dialect }) => ({
    kind: 'source',
    text: /tsx?$/.test(dialect.extension) ? '{} as never' : '{}',
    imports: [],
    label: 'unused',
  }),
  writeEmptyBody: ({ file }) => (/tsx?$/i.test(file) ? '{ return undefined as never; }' : '{}'),
  writeRecorder({ parameters, async }, variable, { dialect }) {
    const names = parameters.join(', ');
    const head = `(${names || '...args'})`;
    const push = `${variable}.push(${parameters.length > 1 ? `[${names}]` : names || 'args'})`;
    const type = /tsx?$/.test(dialect.extension) ? ': unknown[]' : '';
    const reference = async ? `async ${head} => void ${push}` : `${head} => ${push}`;
    return { imports: [], setup: [`const ${variable}${type} = [];`], reference };
  },
  settling: {
    callback: '(...args) => resolve(args)',
    wait: (call) => `await new Promise((resolve) => ${call})`,
  },
  writeOutlines(expression, type, unordered) {
    const value = operand(expression);
    const length = `${value}.length`;
    if (type === 'string') return unordered ? [length] : [`${value}.slice(0, 60)`, length];
    if (type === 'array' || type.endsWith('Array'))
      return [unordered ? `[...${value}].sort()` : `${value}.slice(0, 3)`, length];
    if (type === 'Map' || type === 'Set') return [`${value}.size`];
    return type === 'object' ? [`Object.keys(${expression})`] : [];
  },
  writeTypeTest(expression, type) {
    if (type === 'array') return `Array.isArray(${expression})`;
    if (type === 'null' || type === 'undefined') return `${operand(expression)} === ${type}`;
    return `typeof ${operand(expression)} === '${type}'`;
  },
  writeModule,
};

const identifier = /^[A-Za-z_$][\w$]*$/;
/** The test file has its own use for these. */
const takenNames = buildSet('test it expect assert describe module require arguments folder resolve');
const bindable = new Map<string, boolean>();

function write(value: Value): string {
  switch (value.kind) {
    case 'nothing':
      return 'null';
    case 'boolean':
      return String(value.value);
    case 'number':
      return value.form === 'big' ? `${BigInt(Math.trunc(value.value))}n` : String(value.value);
    case 'string':
      return value.bytes ? `Buffer.from(${writeString(value.value)})` : writeString(value.value);
    case 'list': {
      const items = `[${value.items.map(write).join(', ')}]`;
      if (value.form === 'iterator') return `${items}.values()`;
      return value.form === 'set' ? `new Set(${value.items.length > 0 ? items : ''})` : items;
    }
    case 'map':
      return value.form === 'map' ? writeMap(value.entries) : writeObject(value.entries);
    case 'instance': {
      const { factory, reference } = value.maker;
      const call = `${reference}(${writeArguments(value.arguments)})`;
      if (!factory) return `new ${call}`;
      return factory === 'async' ? `await ${call}` : call;
    }
    case 'function':
      return writeCallback(value);
    case 'file':
      return quote(value.name);
    case 'source':
      return value.text;
  }
}

const writeString = (text: string) => writeText(text, quote, { start: 'padStart', end: 'padEnd' });

function writeCallback({ parameters, body, async, passes, role }: CallbackValue): string {
  const modifier = async ? 'async ' : '';
  if (role === 'throws') return `${modifier}() => { throw new Error('failed'); }`;
  const head = `${modifier}(${parameters.join(', ')})`;
  if (passes) return `${head} => ${parameters.at(-1)}(${passes.map(write).join(', ')})`;
  const result = typeof body === 'string' ? body : write(body);
  return `${head} => ${result.startsWith('{') ? `(${result})` : result}`;
}

function writeCall(symbol: CodeSymbol, subject: string, given: Argument[]): string {
  const list = writeArguments(given, /\.[cm]?tsx?$/i.test(symbol.file));
  if (symbol.kind === 'class') return `new ${subject}(${list})`;
  if (!symbol.role || symbol.role === 'static') return `${subject}(${list})`;
  if (symbol.ownName === '@@iterator') return `[...${subject}]`;
  if (symbol.ownName === '@@asyncIterator') return `${subject}[Symbol.asyncIterator]()`;
  const member = writeMember(subject, symbol.ownName);
  if (symbol.role === 'getter') return member;
  return symbol.role === 'setter' ? `${member} = ${list}` : `${member}(${list})`;
}

function writeName(words: string[]): string {
  const joined = words.map((word, at) => (at > 0 ? capitalise(word) : word)).join('');
  if (!bindable.has(joined)) bindable.set(joined, canBind(joined));
  return bindable.get(joined) ? joined : writeFallbackName(words);
}

/** Written with the ending that the test file gives its own source: none, as on disk, or as compiled. */
function writeModule(file: string, source: string, placement: Placement): string {
  const relative = posix.relative(posix.dirname(placement.testFile), file);
  const path = relative.startsWith('../') ? relative : `./${relative}`;
  const ending = /\.[cm]?[jt]sx?$/.exec(placement.module)?.[0];
  if (!ending) return path.replace(/\.[jt]sx?$/, '');
  return source.endsWith(ending) ? path : path.replace(/\.([cm]?)tsx?$/, '.$1js');
}

export function writeMember(subject: string, name: string): string {
  if (name.startsWith('[')) return subject + name;
  return identifier.test(name) ? `${subject}.${name}` : `${subject}[${quote(name)}]`;
}

function canBind(name: string): boolean {
  if (!identifier.test(name) || takenNames.has(name)) return false;
  const token = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, name).scan();
  const reserved =
    token >= ts.SyntaxKind.FirstFutureReservedWord && token <= ts.SyntaxKind.LastFutureReservedWord;
  return !reserved && parses(parseSource('name.js', `const ${name} = 0;`));
}

/** A `declared` parameter may be required, and then a compiler wants its `undefined` spelt out. */
function writeArguments(given: Argument[], declared = true): string {
  const written = given.flatMap(({ kind, value }) => {
    if (kind === 'rest') return value?.kind === 'list' ? value.items.map(write) : [];
    return [value && write(value)];
  });
  const last = written.findLastIndex((text) => text !== undefined && (text !== 'undefined' || declared));
  return written
    .slice(0, last + 1)
    .map((text) => text ?? 'undefined')
    .join(', ');
}

function writeMap(entries: [Value, Value][]): string {
  const pairs = entries.map(([key, value]) => `[${write(key)}, ${write(value)}]`);
  return pairs.length > 0 ? `new Map([${pairs.join(', ')}])` : 'new Map()';
}

function writeObject(entries: [Value, Value][]): string {
  const fields = entries.map(([key, value]) => `${writeKey(key)}: ${write(value)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

function writeKey(key: Value): string {
  if (key.kind === 'number' && key.value >= 0) return write(key);
  if (key.kind !== 'string' || key.value === '__proto__') return `[${write(key)}]`;
  return identifier.test(key.value) ? key.value : quote(key.value);
}

function quote(text: string): string {
  const double = quoteVisibly(text, (hex) => `\\u{${hex}}`);
  if (text.includes("'")) return double;
  return `'${double.slice(1, -1).replace(/\\./g, (pair) => (pair === '\\"' ? '"' : pair))}'`;
}
