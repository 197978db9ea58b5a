// Follows a symbol through a rename.
import type { CodeSymbol } from '../contracts/code-model.js';
import type { ParsedText } from './edited-bodies.js';

const minLikeness = 0.6;

/** The one new symbol of a file that is evidently a vanished one, renamed and perhaps edited. */
export function successorOf(gone: CodeSymbol, before: ParsedText, now: ParsedText): CodeSymbol | undefined {
  const splitBody = ({ body }: CodeSymbol, { text }: ParsedText) =>
    new Set(text.slice(body.start, body.end).match(/\w+|\S/g));
  const describeHead = ({ kind, parent, parameters }: CodeSymbol) =>
    [kind, parent, ...parameters.map(({ name }) => name)].join();
  const old = splitBody(gone, before);
  const [successor, ...rivals] = now.model.symbols.filter((symbol) => {
    if (
      describeHead(symbol) !== describeHead(gone) ||
      before.model.symbols.some(({ name }) => name === symbol.name)
    )
      return false;
    const words = splitBody(symbol, now);
    return [...words].filter((word) => old.has(word)).length >= minLikeness * Math.max(old.size, words.size);
  });
  return rivals.length === 0 ? successor : undefined;
}
