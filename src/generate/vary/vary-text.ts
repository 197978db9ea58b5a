// Changes a text as another caller might have written it: a word more or less, another case, a part twice.
import type { Random } from '../inputs/random.js';
import type { Vocabulary } from './vocabulary.js';

interface Draft {
  tokens: string[];
  vocabulary: Vocabulary;
  random: Random;
}

type TextChange = (draft: Draft) => string[];

/** The marks that most often separate or quote, and a few things to separate. */
const fillers = [...' ,./-_:;=\\%"\'()\n', '..', 'a', '0'];

/** One that stands here twice is drawn twice as often. */
const changes: TextChange[] = [
  insertWord,
  insertWord,
  insertWord,
  replaceWord,
  replaceWord,
  insertFiller,
  insertFiller,
  appendItem,
  removePart,
  removePart,
  repeatPart,
  changeCase,
  changeLetter,
  takeAnother,
  crossWithAnother,
];

export function varyText(text: string, vocabulary: Vocabulary, random: Random): string {
  if (random.chance(40)) return '';
  const varied = (random.pick(changes) as TextChange)({ tokens: splitText(text), vocabulary, random }).join(
    '',
  );
  return random.chance(3) ? varyText(varied, vocabulary, random) : varied;
}

/** Words, numbers, gaps and single marks. */
export function splitText(text: string): string[] {
  return text.match(/\p{L}+|\d+|\s+|./gsu) ?? [];
}

function pickWord({ vocabulary: { words, samples, nearby }, random }: Draft): string {
  const lists = [words, words, words, samples, samples, nearby].filter(({ length }) => length > 0);
  return random.pick(random.pick(lists) ?? fillers) ?? '';
}

/** A place between two tokens. The ends are likelier, and so is the place after a word that the code looks for. */
function pickGap({ tokens, vocabulary: { words, nearby }, random }: Draft): number {
  const known = new Set([...words, ...nearby].map((word) => word.toLowerCase()));
  const afterKnown = tokens.flatMap((token, at) => (known.has(token.toLowerCase()) ? at + 1 : []));
  const anywhere = random.below(tokens.length + 1);
  return (
    random.pick([0, tokens.length, anywhere, anywhere, random.pick(afterKnown), random.pick(afterKnown)]) ??
    anywhere
  );
}

/** Mostly short. */
function pickPart(draft: Draft): [from: number, to: number] {
  const { tokens, random } = draft;
  const from = random.below(tokens.length);
  const longest = random.chance(2) ? 2 : tokens.length - from;
  return [from, from + 1 + random.below(longest)];
}

function insertWord(draft: Draft): string[] {
  const { tokens, random } = draft;
  const at = pickGap(draft);
  const word = pickWord(draft);
  const standsApart = /\w/.test(word) && (tokens.includes(' ') ? !random.chance(6) : random.chance(4));
  if (!standsApart) return tokens.toSpliced(at, 0, word);
  const isAfterGap = at === 0 || /\s/.test(tokens[at - 1] ?? '');
  return tokens.toSpliced(at, 0, isAfterGap ? `${word} ` : ` ${word}`);
}

/** A word takes the place of a word, and a mark that of a mark, where the text has one. */
function replaceWord(draft: Draft): string[] {
  const { tokens, random } = draft;
  const word = pickWord(draft);
  const alike = [...tokens.keys()].filter((at) => /\w/.test(tokens[at] ?? '') === /\w/.test(word));
  return tokens.toSpliced(random.pick(alike) ?? 0, 1, word);
}

function insertFiller(draft: Draft): string[] {
  return draft.tokens.toSpliced(pickGap(draft), 0, draft.random.pick(fillers) ?? '');
}

/** `a.b` may become `a.b.a` or `a.b,b`. */
function appendItem({ tokens, random }: Draft): string[] {
  const marks = tokens.filter((token) => /\W/.test(token));
  const mark = random.pick(marks.length > 0 && random.chance(2) ? marks : fillers.slice(0, 5)) ?? '';
  return [...tokens, mark, random.pick(tokens.filter((token) => /\w/.test(token))) ?? 'a'];
}

function removePart(draft: Draft): string[] {
  const [from, to] = pickPart(draft);
  return draft.tokens.toSpliced(from, to - from);
}

function repeatPart(draft: Draft): string[] {
  const [from, to] = pickPart(draft);
  return draft.tokens.toSpliced(from, 0, ...draft.tokens.slice(from, to));
}

function changeCase(draft: Draft): string[] {
  const { tokens, random } = draft;
  const swap = (text: string) => (text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase());
  if (random.chance(2)) return [swap(tokens.join(''))];
  const at = Math.max(pickGap(draft) - 1, 0);
  return tokens.toSpliced(at, 1, swap(tokens[at] ?? ''));
}

/** The next letter or digit in place of one, or none. */
function changeLetter({ tokens, random }: Draft): string[] {
  const letters = [...tokens.join('')];
  const at = random.chance(3) ? 0 : random.below(letters.length);
  const letter = letters[at] ?? '';
  const next =
    /[a-yA-Y0-8]/.test(letter) && random.chance(2) ? String.fromCharCode(letter.charCodeAt(0) + 1) : '';
  return letters.toSpliced(at, 1, next);
}

function pickText(draft: Draft): string {
  const { vocabulary, random } = draft;
  return (random.chance(2) ? random.pick(vocabulary.written) : undefined) ?? pickWord(draft);
}

function takeAnother(draft: Draft): string[] {
  return [pickText(draft)];
}

function crossWithAnother(draft: Draft): string[] {
  const other = splitText(pickText(draft));
  return [...draft.tokens.slice(0, pickGap(draft)), ...other.slice(draft.random.below(other.length))];
}
