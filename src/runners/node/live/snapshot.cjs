// Writes a value down as a `Snapshot` (contracts/live.ts). It calls no getter and no iterator of the value's own.
// The value may be of another realm, as under jest.
const { isDate, isMap, isNativeError, isProxy, isRegExp, isSet } = require('node:util').types;

const { getOwnPropertyDescriptor, getPrototypeOf } = Object;
const { getTime, toISOString } = Date.prototype;
const maxDepth = 8;
const maxValues = 600;
const maxItems = 50;
const maxTextLength = 50_000;
const caching = /cache|memo(?!r)/i;

const projectClasses = new Set();
/** What `readField` gives where only running code could tell. */
const unreadable = Symbol('unreadable');

function takeSnapshot(value) {
  try {
    return describe(value, { left: maxValues, path: [] });
  } catch {
    return unknown();
  }
}

/** An own or inherited field. */
function readField(object, key) {
  if (object === unreadable || object === null || object === undefined) return unreadable;
  for (let owner = toRaw(Object(object)); owner && !isProxy(owner); owner = getPrototypeOf(owner)) {
    const field = getOwnPropertyDescriptor(owner, key);
    if (field) return 'value' in field ? field.value : unreadable;
  }
  return unreadable;
}

/** Vue's proxies answer this one question without noting a dependency. Any other proxy is asked nothing. */
function toRaw(value) {
  const mayBeVues = typeof value === 'object' && isProxy(value) && '__VUE_INSTANCE_SETTERS__' in globalThis;
  const raw = mayBeVues ? value.__v_raw : undefined;
  return typeof raw === 'object' && raw ? toRaw(raw) : value;
}

const unknown = (type) => ({ kind: 'unknown', type });
const atom = (text) => ({ kind: 'atom', text });

function describe(given, walk) {
  if (given === unreadable || walk.left-- <= 0) return unknown();
  if (typeof given === 'string')
    return given.length > maxTextLength ? unknown() : { kind: 'text', text: given };
  if (typeof given === 'number') return atom(writeNumber(given));
  if (typeof given === 'bigint') return atom(`${given}n`);
  if (typeof given === 'function') return unknown('function');
  if (typeof given !== 'object' || given === null) return atom(String(given));
  const value = toRaw(given);
  if (isProxy(value) || walk.path.length >= maxDepth || walk.path.includes(value)) return unknown();
  walk.path.push(value);
  const snapshot = describeObject(value, walk);
  walk.path.pop();
  return snapshot;
}

/** Rearranged arithmetic moves the last digits, and the sign of a zero. */
function writeNumber(number) {
  if (Number.isInteger(number)) return String(number);
  return Math.abs(number) < 1e-12 ? '0' : String(Number(number.toPrecision(10)));
}

function describeObject(value, walk) {
  if (Array.isArray(value)) {
    const items = Array.from({ length: Math.min(value.length, maxItems) }, (_, at) => readField(value, at));
    return { kind: 'list', items: items.map((item) => describe(item, walk)), length: value.length };
  }
  if (isDate(value)) {
    return atom(
      Number.isNaN(getTime.call(value)) ? 'new Date(NaN)' : `new Date('${toISOString.call(value)}')`,
    );
  }
  if (isRegExp(value)) return unknown('RegExp');
  if (isSet(value)) return describeSet([...Set.prototype.values.call(value)], walk);
  if (isMap(value)) return { ...describeMap([...Map.prototype.entries.call(value)], walk), isRetyped: true };
  if (readField(value, '__v_isRef') === true)
    return { ...describe(readField(value, '_rawValue'), walk), isRetyped: true };
  if (readField(value, '$$typeof') !== unreadable) return describeElement(value, walk);

  const prototype = getPrototypeOf(value);
  const keys = Object.keys(value);
  if (prototype === null || getPrototypeOf(prototype) === null) {
    // A field that is `undefined` is as good as none.
    const entries = keys
      .map((key) => [key, readField(value, key)])
      .filter(([, field]) => field !== undefined);
    return describeMap(entries, walk);
  }
  const type = nameFunction(readField(value, 'constructor'));
  if (isNativeError(value)) {
    const fields = describeFields(value, ['message', 'status', 'statusCode', 'code'], walk);
    return {
      kind: 'object',
      type,
      fields: fields.filter(([, { kind }]) => kind !== 'unknown'),
      isPartial: true,
    };
  }
  if (!projectClasses.has(type)) return unknown(type);
  const shown = keys.filter((key) => !caching.test(key) && !key.startsWith('__')).slice(0, maxItems);
  return {
    kind: 'object',
    type,
    fields: describeFields(value, shown, walk),
    isPartial: keys.length > maxItems,
  };
}

function describeFields(object, keys, walk) {
  return keys.map((key) => [key, describe(readField(object, key), walk)]);
}

function describeSet(values, walk) {
  if (values.length > maxItems || values.some((value) => Object(value) === value)) return unknown('Set');
  const items = values.map((value) => describe(value, walk)).sort((a, b) => (a.text < b.text ? -1 : 1));
  return { kind: 'list', form: 'set', items, length: items.length };
}

function describeMap(entries, walk) {
  if (entries.some(([key]) => Object(key) === key)) return unknown('Map');
  const fields = entries.slice(0, maxItems).map(([key, value]) => [String(key), describe(value, walk)]);
  return entries.length > maxItems
    ? { kind: 'object', type: '', fields, isPartial: true }
    : { kind: 'map', fields };
}

/** React's. How it looks is left out, and so are children that show nothing. */
function describeElement(element, walk) {
  const props = readField(element, 'props');
  if (typeof props !== 'object' || props === null) return unknown();
  const type = readField(element, 'type');
  const keys = Object.keys(props).filter(
    (key) => !/^(children|className|style|key|ref)$/.test(key) && readField(props, key) !== undefined,
  );
  const children = listChildren(readField(props, 'children'));
  const items = children.slice(0, maxItems).map((child) => describe(child, walk));
  const fields = [
    ...describeFields(props, keys, walk),
    ['children', { kind: 'list', items, length: children.length }],
  ];
  return { kind: 'element', type: typeof type === 'string' ? type : nameFunction(type), fields };
}

/** As they show: without fragments, and with neighbouring texts as one. */
function listChildren(children, list = []) {
  const isText = typeof children === 'string' || typeof children === 'number';
  if (Array.isArray(children)) for (const child of children) listChildren(child, list);
  else if (isText && typeof list.at(-1) === 'string') list[list.length - 1] += children;
  else if (isText && children !== '') list.push(String(children));
  else if (readField(children, 'type') === Symbol.for('react.fragment'))
    listChildren(readField(readField(children, 'props'), 'children'), list);
  else if (children && Object(children) === children) list.push(children);
  return list;
}

function nameFunction(value) {
  const name = readField(value, 'name');
  return typeof name === 'string' ? name : '';
}

module.exports = { projectClasses, readField, takeSnapshot, unreadable };
