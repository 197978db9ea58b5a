// Tells which new symbol is which vanished one, renamed or in another file.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { haveLikeBodies, type ParsedText } from '../../graph/diff.js';
import type { UncommittedSymbols } from '../../judge/first-drafts.js';

export interface Move {
  from: CodeSymbol;
  to: CodeSymbol;
  /** The version that has `from`. */
  version: ParsedText;
}

/** Only the evident ones, since a wrong pair would be a false alarm. `readVersion` gives a file as `gone` knows it. */
export async function pairMoves(
  index: CodeIndex,
  { added, gone }: UncommittedSymbols,
  readVersion: (file: string) => Promise<ParsedText | undefined>,
): Promise<Move[]> {
  const possible: Move[] = [];
  for (const from of gone) {
    const rivals = added.filter((to) => !to.stub && haveSameHead(from, to));
    const version = rivals.length > 0 ? await readVersion(from.file) : undefined;
    if (version) possible.push(...rivals.map((to) => ({ from, to, version })));
  }

  const hasSameName = ({ from, to }: Move) => from.name === to.name;
  const hasLikeBody = ({ from, to, version }: Move) =>
    haveLikeBodies(from, version.text, to, index.text(to.file) ?? '');
  // Surest first. What one sign has paired is no rival under the next.
  const signs = [
    (move: Move) => hasSameName(move) && move.from.shapeHash === move.to.shapeHash,
    (move: Move) => hasSameName(move) && hasLikeBody(move),
    (move: Move) => move.from.shapeHash === move.to.shapeHash,
    (move: Move) => hasSameName(move) && move.from.parameters.length > 0,
    hasLikeBody,
  ];
  const moves: Move[] = [];
  for (const sign of signs) {
    const open = possible.filter((move) => !moves.some((made) => overlap(move, made)) && sign(move));
    moves.push(...open.filter((move) => !open.some((other) => other !== move && overlap(move, other))));
  }
  return moves;
}

/** A method is paired only within its class. Otherwise it goes along with the class. */
function haveSameHead(from: CodeSymbol, to: CodeSymbol): boolean {
  const describe = ({ kind, parent, role, parameters }: CodeSymbol) =>
    [kind, parent, role, ...parameters.map(({ name }) => name)].join();
  const isInReach = from.parent
    ? from.file === to.file
    : from.file.split('.').pop() === to.file.split('.').pop();
  return isInReach && describe(from) === describe(to);
}

function overlap(one: Move, other: Move): boolean {
  return one.from === other.from || one.to === other.to;
}
