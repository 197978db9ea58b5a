import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Placement } from '../../../contracts/toolchain.js';
import type { Argument, Callback, Value } from '../../../contracts/values.js';
import { tableOf } from '../../common/values/shapes.js';
import { paddingOf } from '../../padding.js';

export function write(value: Value): string {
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
      return value.bytes ? quoteBytes(value.value) : writeText(value.value);
    case 'list': {
      const items = value.items.map(write).join(', ');
      if (value.form === 'list') return `[${items}]`;
      if (value.form === 'iterator') return `iter([${items}])`;
      if (value.form === 'tuple') return value.items.length === 1 ? `(${items},)` : `(${items})`;
      return items ? `{${items}}` : 'set()';
    }
    case 'map':
      return `{${value.entries.map(([key, item]) => `${write(key)}: ${write(item)}`).join(', ')}}`;
    case 'instance':
      return `${value.maker.factory === 'async' ? 'await ' : ''}${value.maker.reference}(${writeArguments(value.arguments)})`;
    case 'function':
      return `${`lambda ${value.parameters.join(', ')}`.trim()}: ${resultOf(value)}`;
    case 'file':
      return quote(value.name);
    case 'source':
      return value.text;
  }
}

function writeText(text: string): string {
  const padding = paddingOf(text);
  return padding
    ? `${quote(padding.core)}.${padding.side === 'end' ? 'ljust' : 'rjust'}(${text.length}, "a")`
    : quote(text);
}

function resultOf({ parameters, body, passes, role }: Callback): string {
  // A lambda can hold no `raise`.
  if (role === 'throws') return '1 / 0';
  if (passes) return `${parameters.at(-1)}(${passes.map(write).join(', ')})`;
  return typeof body === 'string' ? body : write(body);
}

/** How people call the special methods: `@` is the receiver, `#` an argument. */
const spellings = tableOf(
  Object.entries({
    len: 'len(@)',
    str: 'str(@)',
    repr: 'repr(@)',
    bool: 'bool(@)',
    int: 'int(@)',
    float: 'float(@)',
    abs: 'abs(@)',
    hash: 'hash(@)',
    iter: 'list(@)',
    next: 'next(@)',
    neg: '-@',
    getitem: '@[#]',
    contains: '(# in @)',
    eq: '(@ == #)',
    ne: '(@ != #)',
    lt: '(@ < #)',
    le: '(@ <= #)',
    gt: '(@ > #)',
    ge: '(@ >= #)',
    add: '@ + #',
    sub: '@ - #',
    mul: '@ * #',
    truediv: '@ / #',
  }).map(([name, spelling]) => [`__${name}__`, spelling]),
);

export function writeCall(symbol: CodeSymbol, subject: string, given: Argument[]): string {
  const list = writeArguments(given, /,\s?\/\s?[,)]/.test(symbol.signature));
  if (!symbol.role || symbol.role === 'static') return `${subject}(${list})`;
  const name = symbol.ownName;
  const first = given[0]?.value ? write(given[0].value) : '';
  if (symbol.role === 'getter') return `${subject}.${name}`;
  if (symbol.role === 'setter') return `setattr(${subject}, "${name}", ${first})`;
  if (name === '__call__') return `${subject}(${list})`;
  return (
    spellings.get(name)?.replace(/[@#]/g, (mark) => (mark === '@' ? subject : first)) ??
    `${subject}.${name}(${list})`
  );
}

const reserved = new Set(
  `and as assert async await break class continue def del elif else except finally for from global if import in
   is lambda nonlocal not or pass raise return try while with yield self pytest list dict set str len vars sorted type folder tmp_path`.split(
    /\s+/,
  ),
);

export function writeName(words: string[]): string {
  const joined = words.join('_');
  return /^[a-z]\w*$/.test(joined) && !reserved.has(joined)
    ? joined
    : `subject${words.at(-1)?.replace(/\D/g, '') ?? ''}`;
}

/** The source's own module name tells which folder is on the import path. */
export function moduleOf(file: string, source: string, placement: Placement): string | undefined {
  const partsOf = (path: string) => path.replace(/(\/__init__)?\.py$/i, '').split('/');
  const root = partsOf(source).slice(0, -placement.module.split('.').length);
  const parts = partsOf(file);
  return root.every((folder, at) => parts[at] === folder) ? parts.slice(root.length).join('.') : undefined;
}

/** Keywords go where a bare value would not say what it is: a flag, `None`, one of several numbers. */
function writeArguments(given: Argument[], positionalOnly = false): string {
  const spreads = given.some(
    ({ kind, value }) => kind === 'rest' && value?.kind === 'list' && value.items.length > 0,
  );
  const numbers = given.filter(({ value }) => value?.kind === 'number').length;
  const several = given.filter(({ value }) => value).length > 1;
  let keywords = false;
  return given
    .flatMap(({ name, kind, value }) => {
      if (kind === 'rest') return value?.kind === 'list' ? value.items.map(write) : [];
      if (kind === 'keyword-rest') return value?.kind === 'map' ? value.entries.map(writeKeyword) : [];
      const unclear =
        value?.kind === 'boolean' || value?.kind === 'nothing' || (value?.kind === 'number' && numbers > 1);
      const helps =
        unclear && several && name.length > 1 && !name.startsWith('_') && !positionalOnly && !spreads;
      keywords ||= !value || kind === 'keyword-only' || helps;
      return value ? [keywords ? `${name}=${write(value)}` : write(value)] : [];
    })
    .join(', ');
}

function writeKeyword([key, value]: [Value, Value]): string {
  const isName = key.kind === 'string' && /^[a-z_]\w*$/i.test(key.value) && !reserved.has(key.value);
  return isName ? `${key.value}=${write(value)}` : `**{${write(key)}: ${write(value)}}`;
}

function quote(text: string): string {
  return JSON.stringify(text).replace(/[\p{Cf}\p{Cc}\u2028\u2029]/gu, (character) => {
    return `\\U${character.codePointAt(0)?.toString(16).padStart(8, '0')}`;
  });
}

function quoteBytes(text: string): string {
  const hex = (character: string) => `\\x${(character.charCodeAt(0) % 256).toString(16).padStart(2, '0')}`;
  return `b"${text.replace(/[^ -~]|["\\]/g, hex)}"`;
}
