// A call, as source text, from which others are made by varying its literals.
import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Literal, ScriptSyntax } from '../../contracts/test-scripts.js';
import { collectIdentifiers, selectImports } from '../../languages/common/tests/names.js';

export interface Seed extends Call {
  /** A test of the person's, or the search of a symbol, whose lists and objects already follow its types. */
  origin: { kind: 'test'; file: string } | { kind: 'search'; symbol: CodeSymbol };
  /** Somebody relies on this value. Of any other, only plain data and errors count. */
  isAsserted: boolean;
  /** The part of the value to look at, where the whole is too long to write down. */
  slice?: [from: number, to: number];
}

/** A literal, and which of the seed's `listPieces` holds it. */
export interface PlacedLiteral {
  piece: number;
  literal: Literal;
}

/** Its statements, and then its expression in brackets, so that each parses as a statement. */
export function listPieces({ setup, expression }: Call): string[] {
  return [...setup, `(${expression})`];
}

export function withPieces(seed: Seed, pieces: string[]): Seed {
  return { ...seed, setup: pieces.slice(0, -1), expression: (pieces.at(-1) ?? '').slice(1, -1) };
}

export function keySeed(seed: Seed): string {
  return [...listPieces(seed), seed.slice ?? ''].join('\n');
}

export function toCall(seed: Seed, syntax: ScriptSyntax): Call {
  const { setup, slice } = seed;
  const expression = slice ? syntax.writeSlice(seed.expression, ...slice) : seed.expression;
  return {
    imports: selectImports(collectIdentifiers(...setup, expression), seed.imports),
    setup,
    expression,
  };
}

/** Finds the literals of seeds. Most pieces of a varied seed are as they were, so each is parsed once. */
export class LiteralReader {
  private readonly known = new Map<string, Literal[]>();

  constructor(private readonly syntax: ScriptSyntax) {}

  list(seed: Seed): PlacedLiteral[] {
    return listPieces(seed).flatMap((code, piece) => {
      const literals = this.known.get(code) ?? this.syntax.listLiterals(code);
      this.known.set(code, literals);
      const isFree = (literal: Literal) => seed.origin.kind === 'test' || !isCollection(literal);
      return literals.filter(isFree).map((literal) => ({ piece, literal }));
    });
  }
}

function isCollection(literal: Literal): boolean {
  return literal.kind === 'list' || (literal.kind === 'options' && literal.of === 'object');
}
