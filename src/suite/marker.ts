// Writes and reads the comment that marks a test as Ghost's.
import type { Basis } from '../contracts/finding.js';
import { shortHash } from '../project/hash.js';

/** The comment above each test that Ghost wrote. The seal shows whether anyone has edited the test since. */
interface Marker {
  symbol: string;
  basis: Basis;
  seal: string;
  /** A person accepted a change to what the test expects. */
  accepted: boolean;
}

/** Such as `ghost: Cart.add, observed (3f2a91)`, which `, accepted` may follow. */
const markerPattern = /^ghost: (.+), (stated|inferred|observed) \((\w+)\)(, accepted)?$/;

export function markerComment(symbol: string, basis: Basis, fingerprint: string, accepted = false): string {
  return `ghost: ${symbol}, ${basis} (${computeSeal(basis, fingerprint)})${accepted ? ', accepted' : ''}`;
}

export function readMarker(comment: string | undefined): Marker | undefined {
  const [, symbol, basis, seal, accepted] = markerPattern.exec(comment?.trim() ?? '') ?? [];
  if (!symbol || !seal) return undefined;
  return { symbol, basis: basis as Basis, seal, accepted: accepted !== undefined };
}

export function computeSeal(basis: Basis, fingerprint: string): string {
  return shortHash(basis, fingerprint).slice(0, 6);
}
