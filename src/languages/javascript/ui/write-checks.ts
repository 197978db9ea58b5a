// Writes the assertion for one fact of a component, a hook or a store.
import { isDeepStrictEqual } from 'node:util';
import type { Check, Fact } from '../../../contracts/ui.js';
import type { Json } from '../../../contracts/web.js';
import { accessor } from '../tests/reach.js';
import { quote } from '../tests/write-code.js';
import { literal } from '../web/write.js';

export interface CheckContext {
  /** See `Staging.root`. */
  root: string;
  hasDomMatchers: boolean;
  /** What the variable `body` holds, if the test answers requests. */
  body?: Json;
}

/** An expression. `called` is the call of the last step. Requests are their transport's to check. */
export function writeCheck(
  { fact, isGone }: Check,
  context: CheckContext,
  called: string,
): string | undefined {
  if (fact.kind === 'member') return writeEquals(context.root + fact.path, fact, context);
  if (fact.kind === 'returned') return writeEquals(called, fact, context);
  if (fact.kind === 'element') return writeElementCheck(fact, isGone, context);
  if (fact.kind === 'request') return undefined;
  const { name, count, value, isPartial } = fact;
  if (!Array.isArray(value) || value.length === 0) return `expect(${name}).toHaveBeenCalledTimes(${count})`;
  const expected = value.map((argument) =>
    isPartial && isRecord(argument)
      ? `expect.objectContaining(${literal(argument)})`
      : writeValue(argument, context),
  );
  return `expect(${name}).toHaveBeenCalledWith(${expected.join(', ')})`;
}

export function writeQuery(verb: 'get' | 'query', { role, name }: { role?: string; name: string }): string {
  if (!role) return `screen.${verb}ByText(${quote(name)})`;
  return `screen.${verb}ByRole(${quote(role)}${name ? `, { name: ${quote(name)} }` : ''})`;
}

function writeElementCheck(
  fact: Fact & { kind: 'element' },
  isGone: boolean | undefined,
  { hasDomMatchers }: CheckContext,
): string {
  const { attribute, value = null } = fact;
  if (!attribute && isGone)
    return `expect(${writeQuery('query', fact)}).${hasDomMatchers ? 'not.toBeInTheDocument' : 'toBeNull'}()`;
  const element = writeQuery('get', fact);
  if (!attribute) return `expect(${element}).${hasDomMatchers ? 'toBeInTheDocument' : 'toBeTruthy'}()`;
  if (!hasDomMatchers)
    return `expect(${element}.getAttribute(${quote(attribute)})).toBe(${literal(isGone ? null : value)})`;
  if (attribute === 'disabled') return `expect(${element}).${isGone ? 'toBeEnabled' : 'toBeDisabled'}()`;
  if (isGone) return `expect(${element}).not.toHaveAttribute(${quote(attribute)})`;
  return `expect(${element}).toHaveAttribute(${quote(attribute)}, ${literal(value)})`;
}

function writeEquals(actual: string, { value = null, isPartial }: Fact, context: CheckContext): string {
  if (typeof value !== 'object' || value === null) return `expect(${actual}).toBe(${literal(value)})`;
  return `expect(${actual}).${isPartial ? 'toMatchObject' : 'toEqual'}(${writeValue(value, context)})`;
}

/** What came from the answer is named, and not spelt out again. */
function writeValue(value: Json, context: CheckContext): string {
  const { body } = context;
  if (body === undefined || typeof value !== 'object' || !value || Object.keys(value).length === 0)
    return literal(value);
  if (isDeepStrictEqual(value, body)) return 'body';
  const field = isRecord(body) && Object.keys(body).find((name) => isDeepStrictEqual(value, body[name]));
  if (field) return `body${accessor(field)}`;
  const holdsBody = (part: Json): boolean =>
    isDeepStrictEqual(part, body) ||
    (typeof part === 'object' && !!part && Object.values(part).some(holdsBody));
  if (!holdsBody(value)) return literal(value);
  if (Array.isArray(value)) return `[${value.map((item) => writeValue(item, context)).join(', ')}]`;
  const fields = Object.entries(value).map(
    ([name, item]) => `${literal({ [name]: 0 }).slice(2, -3)}${writeValue(item, context)}`,
  );
  return `{ ${fields.join(', ')} }`;
}

function isRecord(value: Json): value is Record<string, Json> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
