// The plainer forms of a call: with fewer statements, options, items or words.
import type { TextRange } from '../../contracts/code-model.js';
import type { Literal } from '../../contracts/test-scripts.js';
import { applySplices } from '../../languages/common/tests/splice.js';
import { listPieces, type Seed, withPieces } from './seed.js';
import type { VariationTools } from './vary-seed.js';
import { splitText } from './vary-text.js';
import { canDrop } from './vocabulary.js';

export function measureSeed(seed: Seed): number {
  return listPieces(seed).join().length + (seed.slice ? 8 : 0);
}

/** The shortest first. Some will not run, which the caller finds out by trying. */
export function listPlainerSeeds(seed: Seed, tools: VariationTools): Seed[] {
  const pieces = listPieces(seed);
  const withoutStatement = seed.setup.map((_, at) => pieces.toSpliced(at, 1));
  const withoutLine = seed.setup.flatMap((code, piece) => {
    const lines = code.split('\n');
    return lines.length > 1
      ? lines.map((_, at) => pieces.with(piece, lines.toSpliced(at, 1).join('\n')))
      : [];
  });
  const withLess = tools.literals.list(seed).flatMap(({ piece, literal }) => {
    const code = pieces[piece] ?? '';
    const { start, end } = literal;
    return shorten(literal, code, tools).map((text) =>
      pieces.with(piece, applySplices(code, [{ start, end, text }])),
    );
  });
  const plainer = [...withoutStatement, ...withoutLine, ...withLess].map((one) => withPieces(seed, one));
  return [...plainer, { ...seed, slice: undefined }]
    .filter((one) => measureSeed(one) < measureSeed(seed))
    .sort((one, other) => measureSeed(one) - measureSeed(other));
}

function shorten(literal: Literal, code: string, { values, vocabulary }: VariationTools): string[] {
  const read = ({ start, end }: TextRange) => code.slice(start, end);
  switch (literal.kind) {
    case 'text': {
      if (vocabulary.choices.some((texts) => texts.includes(literal.value))) return [];
      // Whole words go, and the last one stays, so that the text still reads as something.
      const texts = listShorter(splitText(literal.value)).map((tokens) => tokens.join(''));
      const write = (value: string) => values.write({ kind: 'string', value, bytes: literal.bytes });
      return texts.filter((text) => /\w/.test(text)).map(write);
    }
    case 'list':
      return listShorter(literal.items.map(read))
        .map((items) => items.join(', '))
        .filter(Boolean);
    case 'options': {
      const known = vocabulary.options.get(literal.owner);
      const written = literal.items.map(read);
      return literal.items.flatMap((_, at) =>
        canDrop(literal.items, at, known) ? written.toSpliced(at, 1).join(', ') : [],
      );
    }
    default:
      return [];
  }
}

/** Without each half, each quarter and so on, down to each single item. */
function listShorter<T>(items: T[]): T[][] {
  const shorter: T[][] = [];
  for (let size = 2 ** Math.floor(Math.log2(items.length)); size >= 1; size /= 2) {
    const step = Math.max(size / 2, 1);
    for (let from = 0; from < items.length; from += step) shorter.push(items.toSpliced(from, size));
  }
  return shorter;
}
