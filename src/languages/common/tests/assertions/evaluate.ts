import type { Action, Term } from './steps.js';
import { combine, joined, memberOf, near, operate, type Value } from './values.js';

/** What a term needs from the walk that it is part of. */
export interface Surroundings {
  variable(id: object): Value;
  call(term: Extract<Term, { kind: 'call' }>, awaited: boolean): Value;
  action(action: Action): Value;
}

export function evaluate(term: Term, around: Surroundings, awaited = false): Value {
  const inner = (part: Term) => evaluate(part, around, awaited);
  switch (term.kind) {
    case 'literal':
      return combine(term.text, [], {
        primitive: term.value,
        truthy: Boolean(term.value),
        filled: Boolean(term.value),
      });
    case 'variable':
      return around.variable(term.id);
    case 'outer': {
      const project = term.origin === 'project';
      const isFunction = project && /^[a-z]\w*$|^[A-Z]\w*[a-z]\w*$/.test(term.text);
      return combine(term.text, [], {
        constant: term.origin === 'pure',
        project,
        truthy: isFunction || undefined,
      });
    }
    case 'member':
      return memberOf(inner(term.object), typeof term.key === 'string' ? term.key : inner(term.key));
    case 'call':
      return around.call(term, awaited);
    case 'function':
      return around.action(term);
    case 'keyword': {
      const value = inner(term.value);
      return combine(`${term.name}=${value.text}`, [value], {
        keyword: term.name,
        operands: [value],
        action: value.action,
      });
    }
    case 'list':
      return listOf(term.items.map(inner), term.brackets);
    case 'record':
      return recordOf(term.entries.map(([key, value]) => [inner(key), inner(value)]));
    case 'operation': {
      const operands = term.operands.map((part) =>
        evaluate(part, around, awaited || term.operator === 'await'),
      );
      return operate(term.operator, operands);
    }
    case 'near':
      return near(inner(term.value), term.absolute, term.relative);
    case 'compound': {
      const parts = term.parts.map((part) => (typeof part === 'string' ? part : inner(part)));
      const text = parts.map((part) => (typeof part === 'string' ? part : part.text)).join(' ');
      return combine(
        text,
        parts.filter((part) => typeof part !== 'string'),
        { truthy: term.truthy },
      );
    }
  }
}

function listOf(items: Value[], [open, close]: string): Value {
  const text = `${open}${joined(items)}${close}`;
  if (items.some((item) => item.operator === '...')) return combine(text, items);
  return combine(text, items, { items, filled: items.length > 0, truthy: items.length > 0 || undefined });
}

function recordOf(entries: [Value, Value][]): Value {
  const text = `{${entries.map(([key, value]) => `${key.text}: ${value.text}`).join(', ')}}`;
  const fields = new Map(entries.map(([key, value]) => [String(key.primitive), value]));
  const known = entries.every(([key]) => key.primitive !== undefined);
  const filled = known && entries.length > 0;
  return combine(text, entries.flat(), { ...(known && { fields }), filled, truthy: filled || undefined });
}
