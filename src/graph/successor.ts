import type { CodeSymbol, FileModel } from '../contracts/code-model.js';

interface Source {
  model: FileModel;
  text: string;
}

const leastLikeness = 0.6;

/** The one new symbol of a file that is evidently a vanished one, renamed and perhaps edited. */
export function successorOf(gone: CodeSymbol, before: Source, now: Source): CodeSymbol | undefined {
  const wordsOf = ({ body }: CodeSymbol, { text }: Source) =>
    new Set(text.slice(body.start, body.end).match(/\w+|\S/g));
  const shapeOf = ({ kind, parent, parameters }: CodeSymbol) =>
    [kind, parent, ...parameters.map(({ name }) => name)].join();
  const old = wordsOf(gone, before);
  const [successor, ...rivals] = now.model.symbols.filter((symbol) => {
    if (shapeOf(symbol) !== shapeOf(gone) || before.model.symbols.some(({ name }) => name === symbol.name))
      return false;
    const words = wordsOf(symbol, now);
    return (
      [...words].filter((word) => old.has(word)).length >= leastLikeness * Math.max(old.size, words.size)
    );
  });
  return rivals.length === 0 ? successor : undefined;
}
