import { hashOf } from '../project/hash.js';
import type { Basis } from '../state/finding.js';

/** The comment above each test that Ghost wrote. The seal shows whether anyone has edited the test since. */
export interface Marker {
  symbol: string;
  basis: Basis;
  seal: string;
}

export function markerComment(symbol: string, basis: Basis, fingerprint: string): string {
  return `ghost: ${symbol}, ${basis} (${sealOf(basis, fingerprint)})`;
}

export function readMarker(comment: string | undefined): Marker | undefined {
  const [, symbol, basis, seal] =
    /^ghost: (.+), (stated|inferred|observed) \((\w+)\)$/.exec(comment?.trim() ?? '') ?? [];
  return symbol && seal ? { symbol, basis: basis as Basis, seal } : undefined;
}

export function sealOf(basis: Basis, fingerprint: string): string {
  return hashOf(basis, fingerprint).slice(0, 6);
}

export function headerComment(source: string): string {
  return `Ghost's tests for ${source}. A test that you edit is yours to keep.`;
}

/** The source file that a test file's header names. A licence or a pragma may have been put above it. */
export function readHeader(text: string): string | undefined {
  return /Ghost's tests for (.{1,500}?)\. A test that you edit/.exec(text.slice(0, 4000))?.[1];
}

/** By its name alone: `cart.ghost.test.ts`, `CartGhostTest.java`. Its header tells for sure. */
export const mayBeGhosts = (path: string): boolean => /(ghost|GhostTest)[^/]*$/.test(path);
