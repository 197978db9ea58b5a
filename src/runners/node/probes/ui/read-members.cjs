// Reads what a hook or a store gives as facts and actions. See contracts/ui.ts.

const identifier = /^[A-Za-z][\w$]*$/;
const longestValue = 600;
const deepest = 6;
const mostMembers = 16;

/** `root` is what the hook returned, or the store. */
function readMembers(root) {
  const facts = [];
  const actions = [];
  for (const { path, name, value, isLate } of listMembers(root).slice(0, mostMembers)) {
    if (typeof value === 'function') {
      actions.push({ kind: 'call', path, name, parameters: readParameterNames(value) });
      continue;
    }
    const written = toJson(value);
    if (written) facts.push({ kind: 'member', path, name, isLate, ...written });
  }
  return { facts, actions };
}

function listMembers(root) {
  const toMember = (path, name, value) =>
    value?.__v_isRef ? { path: `${path}.value`, name, value: value.value } : { path, name, value };
  if (Array.isArray(root) && root.some((item) => typeof item === 'function' || item?.__v_isRef))
    return root.map((item, at) => toMember(`[${at}]`, '', item));
  if (!isRecord(root) || root.__v_isRef) return [toMember('', '', root)];
  if ('failureCount' in root && 'isSuccess' in root) return listQueryMembers(root);
  const names = Object.keys(root);
  return names.filter((name) => identifier.test(name)).map((name) => toMember(`.${name}`, name, root[name]));
}

/** Of the two dozen fields of a query or a mutation of TanStack's, the others tell only of the library. It renders by a timer. */
function listQueryMembers(query) {
  const names = query.mutateAsync ? ['isSuccess', 'mutateAsync'] : ['data', 'isSuccess'];
  return names
    .filter((name) => query[name])
    .map((name) => ({ path: `.${name}`, name, value: query[name], isLate: true }));
}

/** `{ value, isPartial }`, without the fields that JSON cannot hold. Nothing if too little or too much is left. */
function toJson(given) {
  let isPartial = false;
  const copy = (value, depth) => {
    if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value))
      return value;
    if (depth > deepest) return undefined;
    if (Array.isArray(value)) {
      const items = value.map((item) => copy(item, depth + 1));
      return items.includes(undefined) ? undefined : items;
    }
    // An event or a client is no data, though some of its fields are.
    if (!isRecord(value) || Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype))
      return undefined;
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    const kept = fields
      .map(([name, field]) => [name, copy(field, depth + 1)])
      .filter(([, one]) => one !== undefined);
    isPartial ||= kept.length < fields.length;
    return kept.length === 0 && fields.length > 0 ? undefined : Object.fromEntries(kept);
  };
  const value = copy(given, 0);
  if (value === undefined || JSON.stringify(value).length > longestValue) return undefined;
  return { value, isPartial: isPartial || undefined };
}

/** The values are of the test's realm, so `instanceof` would not do. */
function isRecord(value) {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function readParameterNames(callee) {
  const [, listed = ''] = /\(([^)]{0,200})/.exec(Function.prototype.toString.call(callee)) ?? [];
  const names = listed.split(',').map((part) => part.trim());
  return Array.from({ length: callee.length }, (_, at) => (identifier.test(names[at]) ? names[at] : 'value'));
}

module.exports = { readMembers, toJson };
