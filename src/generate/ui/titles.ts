// Names the behaviour that a scene shows, as in "useDisclosure sets isOpen to true on toggle".
import type { Check, Fact, Step } from '../../contracts/ui.js';

const longestValue = 24;

/** `checks` are those after the last step, and `words` say how the arguments differ from the ordinary ones. */
export function writeTitle(name: string, checks: Check[], steps: Step[], words: string): string {
  const [last, earlier] = steps.toReversed();
  const parts = [name, describeOutcome(checks, last !== undefined)];
  // TanStack's name for it says nothing.
  if (last && last.action.name !== 'mutateAsync') parts.push(describeStep(last));
  if (last && earlier) parts.push(describeEarlier(earlier, last));
  if (words) parts.push(last?.action.kind === 'click' ? words.replace(/^when/, 'and') : words);
  return parts.join(' ');
}

function describeStep(step: Step): string {
  return step.action.kind === 'click' ? `when ${nameAction(step)} is clicked` : `on ${nameAction(step)}`;
}

function describeEarlier(earlier: Step, last: Step): string {
  if (last.action !== earlier.action) return `after ${nameAction(earlier)}`;
  return last.arguments.some(Boolean) ? 'with another value' : 'with no argument';
}

function nameAction({ action }: Step): string {
  if (action.name) return action.name;
  return action.kind === 'click'
    ? `the ${action.role}`
    : `a call of ${action.path === '[1]' ? 'its setter' : 'its function'}`;
}

function describeOutcome(checks: Check[], followsStep: boolean): string {
  const [{ fact, isGone }] = checks as [Check];
  switch (fact.kind) {
    case 'request': {
      if (fact.method !== 'GET') return `sends ${fact.method} ${fact.path}`;
      const loaded = checks.map((check) => check.fact).find((one) => one.kind === 'member');
      return loaded ? `loads ${loaded.name || 'its value'} from ${fact.path}` : `requests ${fact.path}`;
    }
    case 'call':
      return `calls ${fact.name}`;
    case 'returned':
      return `gives ${showValue(fact) ?? 'a result'}`;
    case 'member':
      return followsStep ? describeChange(fact) : describeStart(fact);
    case 'element':
      return describeElement(fact, isGone);
  }
}

function describeStart(fact: Fact & { kind: 'member' }): string {
  const shown = showValue(fact);
  if (!fact.name) return `gives ${shown ?? 'its first value'}`;
  if (isEmpty(fact)) return `starts with no ${fact.name}`;
  return shown ? `starts with ${fact.name} set to ${shown}` : `gives ${fact.name}`;
}

function describeChange(fact: Fact & { kind: 'member' }): string {
  const name = fact.name || 'its value';
  const shown = showValue(fact);
  if (isEmpty(fact)) return `clears ${name}`;
  return shown ? `sets ${name} to ${shown}` : `updates ${name}`;
}

function describeElement(
  { role, name, attribute, value }: Fact & { kind: 'element' },
  isGone?: boolean,
): string {
  const label = /^\p{L}*$/u.test(name) ? name : `"${name}"`;
  const element = role
    ? ['the', label, role === 'img' ? 'image' : role].filter(Boolean).join(' ')
    : `"${name}"`;
  if (!attribute) return `${isGone ? 'hides' : 'shows'} ${element}`;
  if (attribute === 'disabled') return `${isGone ? 'enables' : 'disables'} ${element}`;
  if (attribute === 'href' && !isGone) return `links "${name}" to ${value}`;
  return `marks ${element} as ${isGone || value === 'false' ? 'not ' : ''}${attribute.replace('aria-', '')}`;
}

function isEmpty({ value }: Fact): boolean {
  return value === null || value === '' || (Array.isArray(value) && value.length === 0);
}

function showValue({ value }: Fact): string | undefined {
  const shown = JSON.stringify(value ?? null);
  return typeof value !== 'object' && shown.length <= longestValue ? shown : undefined;
}
