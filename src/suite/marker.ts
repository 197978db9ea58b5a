// Writes and reads the comment that marks a test as Ghost's.
import type { Basis } from '../contracts/finding.js';
import { shortHash } from '../project/hash.js';

/** The comment above each test that Ghost wrote. The seal shows whether anyone has edited the test since. */
interface Marker {
  symbol: string;
  basis: Basis;
  seal: string;
}

/** Such as `ghost: Cart.add, observed (3f2a91)`. */
const markerPattern = /^ghost: (.+), (stated|inferred|observed) \((\w+)\)$/;

export function markerComment(symbol: string, basis: Basis, fingerprint: string): string {
  return `ghost: ${symbol}, ${basis} (${computeSeal(basis, fingerprint)})`;
}

export function readMarker(comment: string | undefined): Marker | undefined {
  const [, symbol, basis, seal] = markerPattern.exec(comment?.trim() ?? '') ?? [];
  return symbol && seal ? { symbol, basis: basis as Basis, seal } : undefined;
}

export function computeSeal(basis: Basis, fingerprint: string): string {
  return shortHash(basis, fingerprint).slice(0, 6);
}
