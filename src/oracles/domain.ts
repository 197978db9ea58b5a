// What the types and the docs say of the inputs that a symbol takes. In doubt, an input is outside.
import type { Value } from '../contracts/values.js';
import { type CallPlan, type Input, listSteps, listValues } from '../generate/inputs/input.js';

/** "The list must not be empty", "n > 0". */
const restriction =
  /\b(must|(should|can|may|will) ?(not|never)|can't|non-?(empty|negative|zero|null)|not (be )?(empty|null|none)|positive|at least|(greater|more|larger) than|requir\w+|assum\w+|expects?|(in)?valid|rais\w+|throws?|only|sorted|guarantee\w*|precondition|between|one of|contains?)\b|[<>]=? ?\d/i;

/** "Fails if it is empty". */
const warning =
  /error|exception|undefined|fail|crash|hang|forever|\b(not|never|no longer|unless|avoid|caller|un\w+ed)\b|n't/i;
/** "Returns 0 for an empty list". */
const result =
  /\b(returns?|gives?|yields?|results?|becomes?|counts? as|treated as|allowed|accepted|supported|works?|handle[sd])\b|\b(0|None|null|false|true) (if|when|for)\b/i;

const mentions = {
  empty:
    /\b(if|when|for|on|given|be|is|are|including|possibly) (\w+ ){0,2}empty\b|^\W*(an? )?empty \w+ (gives|returns|has|is|yields|results)/i,
  zero: /\b(is|be|for|including) (0|zero)\b/i,
  negative: /\bnegative\b/i,
};

/** Before a blank line, a tag such as `@param`, or a label such as `total (int):`. */
const entryStart = /(?=\n\s?\n|\n\s{0,12}(?:[@:]|\w{1,40}(?: \(.{0,40}\))?:))/;
/** The name in `@param {number} total`, `:param total` or `total (int):`. */
const entryLabel = /^\s*(?:[@:]param (?:\{.{0,80}\} )?\[?(\w+)|([a-z_]\w*)(?: \(.{0,40}\))?:)/;
/** After a full stop, at a blank line, or before an entry or an item of a list. */
const sentenceBreak = /(?<=[.;])\s|\n\s?\n|\n(?=\s{0,12}(?:[@:>*-]|\w{1,40}(?: \(.{0,40}\))?:))/;

type Edge = keyof typeof mentions;

export function joinDocs({ subject, owner }: CallPlan): string {
  return [subject.symbol.docs, subject.symbol.kind === 'class' ? '' : (owner?.docs ?? '')].join('\n');
}

/** Whether the docs set any condition on the inputs, or in a sentence on the one called `name`. */
export function restricts(docs: string, name = ''): boolean {
  return splitSentences(docs).some((sentence) => sentence.includes(name) && restriction.test(sentence));
}

/** The docs without the entry of any parameter but `name`, where "when empty" would mean that other one. */
export function narrowDocs(docs: string, name: string | undefined): string {
  const entries = docs.slice(0, 8000).split(entryStart);
  const isOthers = (entry: string) => {
    const about = entryLabel.exec(entry)?.slice(1).find(Boolean);
    return about !== undefined && about !== name && !/^(returns?|notes?)$/.test(about);
  };
  return entries.filter((entry) => !isOthers(entry)).join('');
}

/** The sentence that says what such an input gives. */
export function findEdgeSentence(docs: string, edge: Edge): string | undefined {
  const about = splitSentences(docs).filter((sentence) => mentions[edge].test(sentence));
  const warns = (sentence: string) => restriction.test(sentence) || warning.test(sentence);
  return about.some(warns) ? undefined : about.find((sentence) => result.test(sentence));
}

export function classifyEdge(value: Value | undefined): Edge | undefined {
  if (value?.kind === 'number' && value.value === 0) return 'zero';
  if (value?.kind === 'number' && value.value < 0) return 'negative';
  if (value?.kind === 'string' && value.value === '') return 'empty';
  if (value?.kind === 'list' && value.items.length === 0) return 'empty';
  if (value?.kind === 'map' && value.entries.length === 0) return 'empty';
  return undefined;
}

/** Every argument, the receiver's included, has a type that says what it may be. */
export function isTyped(input: Input): boolean {
  const isMadeUp = ({ kind }: Value) => kind === 'function' || kind === 'file';
  return (
    listSteps(input).every(({ slots, row }) => slots.every(({ declared }, at) => declared || !row[at])) &&
    !listValues(input).some(isMadeUp)
  );
}

/** Nothing in it is at an edge: whole numbers from 2 to `largest`, and nothing empty or blank. */
export function isMild(input: Input, largest = 1000): boolean {
  return listValues(input).every((value) => {
    if (value.kind === 'number')
      return Number.isInteger(value.value) && value.value >= 2 && value.value <= largest;
    return !classifyEdge(value) && (value.kind !== 'string' || /^[!-~][ -~]*$/.test(value.value));
  });
}

function splitSentences(docs: string): string[] {
  return docs
    .slice(0, 8000)
    .split(sentenceBreak)
    .map((sentence) => sentence.replace(/\s+/g, ' ').trim());
}
