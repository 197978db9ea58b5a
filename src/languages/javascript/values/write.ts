import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Placement } from '../../../contracts/toolchain.js';
import type { Argument, Callback, Value } from '../../../contracts/values.js';
import { paddingOf } from '../../padding.js';
import { parseSource, syntaxErrors } from '../syntax.js';

const identifier = /^[A-Za-z_$][\w$]*$/;
const bindable = new Map<string, boolean>();

export function write(value: Value): string {
  switch (value.kind) {
    case 'nothing':
      return 'null';
    case 'boolean':
      return String(value.value);
    case 'number':
      return value.form === 'big' ? `${BigInt(Math.trunc(value.value))}n` : String(value.value);
    case 'string':
      return value.bytes ? `Buffer.from(${writeText(value.value)})` : writeText(value.value);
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
      return factory === 'plain' ? call : `${factory ? 'await' : 'new'} ${call}`;
    }
    case 'function':
      return writeCallback(value);
    case 'file':
      return quote(value.name);
    case 'source':
      return value.text;
  }
}

function writeText(text: string): string {
  const padding = paddingOf(text);
  return padding
    ? `${quote(padding.core)}.${padding.side === 'end' ? 'padEnd' : 'padStart'}(${text.length}, 'a')`
    : quote(text);
}

function writeCallback({ parameters, body, async, passes, role }: Callback): string {
  const head = `${async ? 'async ' : ''}(${role === 'throws' ? '' : parameters.join(', ')})`;
  if (role === 'throws') return `${head} => { throw new Error('failed'); }`;
  if (passes) return `${head} => ${parameters.at(-1)}(${passes.map(write).join(', ')})`;
  const result = typeof body === 'string' ? body : write(body);
  return `${head} => ${result.startsWith('{') ? `(${result})` : result}`;
}

export function writeCall(symbol: CodeSymbol, subject: string, given: Argument[]): string {
  const list = writeArguments(given, /\.[cm]?tsx?$/i.test(symbol.file));
  if (symbol.kind === 'class') return `new ${subject}(${list})`;
  if (!symbol.role || symbol.role === 'static') return `${subject}(${list})`;
  const member = memberOf(subject, symbol.ownName);
  if (symbol.role === 'getter') return member;
  return symbol.role === 'setter' ? `${member} = ${list}` : `${member}(${list})`;
}

export function writeName(words: string[]): string {
  const joined = words
    .map((word, at) => (at > 0 ? word.charAt(0).toUpperCase() + word.slice(1) : word))
    .join('');
  if (!bindable.has(joined)) bindable.set(joined, canBind(joined));
  return bindable.get(joined) ? joined : `subject${words.at(-1)?.replace(/\D/g, '') ?? ''}`;
}

export function writeStatement(expression: string, symbol: CodeSymbol): string {
  return `${symbol.async || symbol.returns?.startsWith('Promise') ? 'await ' : ''}${expression};`;
}

/** Written with the ending that the test file gives its own source: none, as on disk, or as compiled. */
export function moduleOf(file: string, source: string, placement: Placement): string {
  const relative = posix.relative(posix.dirname(placement.testFile), file);
  const path = relative.startsWith('../') ? relative : `./${relative}`;
  const ending = /\.[cm]?[jt]sx?$/.exec(placement.module)?.[0];
  if (!ending) return path.replace(/\.[jt]sx?$/, '');
  return source.endsWith(ending) ? path : path.replace(/\.([cm]?)tsx?$/, '.$1js');
}

export function memberOf(subject: string, name: string): string {
  if (name.startsWith('[')) return subject + name;
  return identifier.test(name) ? `${subject}.${name}` : `${subject}[${quote(name)}]`;
}

function canBind(name: string): boolean {
  const frameworkNames = [
    'test',
    'it',
    'expect',
    'assert',
    'describe',
    'module',
    'require',
    'arguments',
    'folder',
    'resolve',
  ];
  if (!identifier.test(name) || frameworkNames.includes(name)) return false;
  const token = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, name).scan();
  const reserved =
    token >= ts.SyntaxKind.FirstFutureReservedWord && token <= ts.SyntaxKind.LastFutureReservedWord;
  return !reserved && syntaxErrors(parseSource('name.js', `const ${name} = 0;`)).length === 0;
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
  const json = JSON.stringify(text).replace(/[\p{Cf}\p{Cc}\u2028\u2029]/gu, (character) => {
    return `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
  return text.includes("'")
    ? json
    : `'${json.slice(1, -1).replace(/\\./g, (pair) => (pair === '\\"' ? '"' : pair))}'`;
}
