// Makes up a request's body from the handler's types, schemas and code.
import type { CodeIndex } from '../../analyse/code-index.js';
import { type CodeSymbol, type Declaration, isSymbol } from '../../contracts/code-model.js';
import type { Json } from '../../contracts/web.js';
import { splitWords } from '../../graph/words.js';
import { integer, string } from '../../languages/common/values/shapes.js';
import { ordinary } from '../inputs/ordinary.js';

export type Fields = Record<string, Json>;

const deepest = 3;
const mostFields = 16;
const countsSomething =
  /^(id|count|quantity|qty|amount|price|total|age|year|limit|offset|page|size|number|stock|rating|score|cents)$/;
const listType = /\b(list|array|set|sequence)\b|\[\]/i;
/** Such as `age: z.number().int()` or `title = forms.CharField()`. */
const schemaField = /(\w{1,40})(?::| =) (?:z|Joi|yup|v|forms|serializers|fields)\.(\w{1,40})([^\n]{0,80})/g;
/** A default that is none, such as `= Field(...)` or `= Field(gt=0)`. */
const requiredField = /^= Field\((\.\.\.|(?!default)\w+=|\)?$)/;
/** Such as `  price: float = 0` or `  @IsString() readonly name?: string`. */
const fieldLine =
  /^[ \t]+(?:@\w+\([^)\n]{0,200}\) )*(?:(?:readonly|public) )?(\w+)(\??)!?: ([^\n=;]{1,200})(=[^\n]{0,200})?/gm;

/** The fields of the handler's parameter whose type is one of the project's. */
export function declaredBody(index: CodeIndex, { file, parameters }: CodeSymbol): Fields | undefined {
  const models = parameters
    .filter((parameter) => !/\b(Depends|Security)\(/.test(`${parameter.type} ${parameter.default}`))
    .flatMap(({ type = '' }) => findDeclaration(index, file, type) ?? []);
  return models
    .map((model) => sampleFields(index, model, 0))
    .find((fields) => Object.keys(fields).length > 0);
}

/** The fields that the code reads from a body, or that a schema in it names. */
export function readBody(code: string): Fields {
  const names = namesRead(code, 'body|data|payload|(?:get_)?json|form|POST|readBody');
  const fields = names.map((name) => [name, guessValue(name, code)]);
  for (const [, name = '', type = '', rest = ''] of code.matchAll(schemaField)) {
    if (type.toLowerCase() === 'object') continue;
    const members = type.includes('enum') ? rest : '';
    fields.push([name, plainValue(name, `${type.replace(/Field$/, '')} ${members}`)]);
  }
  return Object.fromEntries(fields.slice(0, mostFields));
}

/** The names that the code takes from a value of one of these names: `body.a`, `body["a"]`, `body.get("a")`, `{ a } = body`. */
export function namesRead(code: string, holders: string): string[] {
  const members = new RegExp(
    String.raw`\b(?:${holders})(?:\(\w{0,20}\))?(?:\??\.get\(\s?['"](\w+)|\[['"](\w+)|\??\.(\w+)\b(?![(\w]))`,
    'g',
  );
  const unpacked = new RegExp(
    String.raw`\{([\w\s,:='"]{1,300})\} = \(?(?:await )?[\w.]{0,40}\b(?:${holders})\b`,
    'g',
  );
  return [
    ...new Set([
      ...Array.from(code.matchAll(members), ([, a, b, c]) => a ?? b ?? c ?? ''),
      ...Array.from(code.matchAll(unpacked), ([, list = '']) =>
        list.split(',').flatMap((part) => /\w+/.exec(part)?.[0] ?? []),
      ).flat(),
    ]),
  ].filter((name) => !/^(length|__proto__)$/.test(name));
}

/** By how the code checks it, else by its name. */
export function guessValue(name: string, code: string): Json {
  // `typeof body.age !== 'number'`, `isinstance(age, int)` or `Array.isArray(body.tags)`.
  const checks = new RegExp(
    String.raw`typeof [\w.?]*\b${name} [!=]==? ['"](\w+)|isinstance\([^,\n]{0,40}\b${name}\b[^,\n]{0,4}, \(?(\w+)|(isArray|isInteger)\([\w.?]*\b${name}\b`,
  );
  return plainValue(name, checks.exec(code)?.slice(1).find(Boolean)?.replace('is', '') ?? '');
}

export function plainValue(name: string, type: string): Json {
  const word = splitWords(name).at(-1) ?? '';
  const literal = /['"]([^'"]{1,40})['"]/.exec(type)?.[1];
  if (literal) return literal;
  if (listType.test(type))
    return [plainValue(name.replace(/s$/, ''), type.replace(new RegExp(listType, 'gi'), ''))];
  if (/\b(dict|record|object|json)\b/i.test(type)) return {};
  if (/\bbool/i.test(type)) return true;
  if (/\bdate/i.test(type)) return /\bdate\b/.test(type) ? '2024-01-15' : '2024-01-15T09:30:00Z';
  if (/\buuid/i.test(type)) return '123e4567-e89b-42d3-a456-426614174000';
  const isNumber =
    /int\b|\b(integer|float|number|decimal)\b/i.test(type) ||
    (!/str|char/i.test(type) && countsSomething.test(word));
  if (isNumber && word === 'id') return 1;
  const value = ordinary(isNumber ? integer : string, /email/i.test(type) ? 'email' : name, 0);
  return value && 'value' in value ? value.value : null;
}

function findDeclaration(index: CodeIndex, file: string, type: string): Declaration | undefined {
  const names = type.match(/\b[A-Z][\w.]*|\b\w+\.[A-Z]\w*/g) ?? [];
  return names
    .map((name) => index.graph.lookup(file, name))
    .find((found) => found && /class|type|enum/.test(found.kind));
}

/** Those that a request must have, its base classes' too. */
function sampleFields(index: CodeIndex, model: Declaration, depth: number): Fields {
  const text = readDeclaration(index, model);
  const bases = isSymbol(model) && depth < deepest ? (model.bases ?? []) : [];
  const inherited = bases.flatMap((name) => findDeclaration(index, model.file, name) ?? []);
  const fields: Fields = Object.assign({}, ...inherited.map((base) => sampleFields(index, base, depth + 1)));
  const lines = [...text.matchAll(fieldLine)].slice(0, 4 * mostFields);
  for (const [, name = '', optional, type = '', fallback] of lines) {
    const hasDefault = fallback && !requiredField.test(fallback);
    if (!optional && !hasDefault) fields[name] = sampleValue(index, model.file, name, type, depth);
  }
  return fields;
}

function sampleValue(index: CodeIndex, file: string, name: string, type: string, depth: number): Json {
  const named = depth < deepest ? findDeclaration(index, file, type) : undefined;
  if (!named) return plainValue(name, type);
  const fields = named.kind === 'enum' ? {} : sampleFields(index, named, depth + 1);
  const one =
    Object.keys(fields).length > 0
      ? fields
      : plainValue(name, /=(.*)/.exec(readDeclaration(index, named))?.[1] ?? '');
  return listType.test(type) ? [one] : one;
}

export const readDeclaration = (index: CodeIndex, { file, span }: Declaration): string =>
  index.text(file)?.slice(span.start, span.end) ?? '';
