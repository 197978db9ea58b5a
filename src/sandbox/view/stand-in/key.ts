// Makes up a key in PEM form that really parses and signs, since applications load theirs at import.
// Each is built from fixed, well-known numbers: the same on each run, and worthless as a key.
import { createECDH, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { makeUpToken } from './token.js';

const pemBlock = /-----BEGIN ([A-Z\d ]+)-----([\s\S]*?)-----END \1-----/g;
const curves: Record<string, { name: string; bytes: number }> = {
  prime256v1: { name: 'P-256', bytes: 32 },
  secp256k1: { name: 'secp256k1', bytes: 32 },
  secp384r1: { name: 'P-384', bytes: 48 },
  secp521r1: { name: 'P-521', bytes: 66 },
};
const ed25519Header = Buffer.from('302e020100300506032b657004220420', 'hex');

export function isPem(value: string): boolean {
  return value.trimStart().startsWith('-----BEGIN ') && value.search(pemBlock) >= 0;
}

/** Line ends that the real one spells `\n` stay spelt so. */
export function makeUpPem(seed: string, real: string): string {
  const blocks = [...real.replaceAll('\\n', '\n').matchAll(pemBlock)];
  const text = blocks.map(([block, label = '', body = '']) => makeUpBlock(seed, block, label, body)).join('');
  return real.includes('\\n') ? text.replaceAll('\n', '\\n') : text;
}

function makeUpBlock(seed: string, block: string, label: string, body: string): string {
  if (label === 'CERTIFICATE') return `${block}\n`;
  try {
    const key = makeKeyLike(createPublicKey(block));
    if (label === 'PUBLIC KEY') return String(createPublicKey(key).export({ type: 'spki', format: 'pem' }));
    if (label === 'RSA PUBLIC KEY')
      return String(createPublicKey(key).export({ type: 'pkcs1', format: 'pem' }));
    if (label === 'RSA PRIVATE KEY') return String(key.export({ type: 'pkcs1', format: 'pem' }));
    if (label === 'EC PRIVATE KEY') return String(key.export({ type: 'sec1', format: 'pem' }));
    return String(key.export({ type: 'pkcs8', format: 'pem' }));
  } catch {
    // Such as an OpenSSH key, or one with a pass phrase.
    return `-----BEGIN ${label}-----${body.replace(/\S+/g, (line) => makeUpToken(seed, line))}-----END ${label}-----\n`;
  }
}

function makeKeyLike({ asymmetricKeyType, asymmetricKeyDetails }: KeyObject): KeyObject {
  if (asymmetricKeyType === 'ed25519') {
    const key = Buffer.concat([ed25519Header, Buffer.alloc(32, 1)]);
    return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
  }
  const curveName = asymmetricKeyDetails?.namedCurve ?? '';
  const curve = curves[curveName];
  if (!curve) return makeRsaKey();
  const secret = Buffer.alloc(curve.bytes, 1);
  const pair = createECDH(curveName);
  pair.setPrivateKey(secret);
  const point = pair.getPublicKey().subarray(1);
  const parts = [secret, point.subarray(0, curve.bytes), point.subarray(curve.bytes)];
  const [d, x, y] = parts.map((part) => part.toString('base64url'));
  return createPrivateKey({ key: { kty: 'EC', crv: curve.name, d, x, y }, format: 'jwk' });
}

/** Of 2048 bits, from the two largest primes of 1024. */
function makeRsaKey(): KeyObject {
  const [p, q, e] = [2n ** 1024n - 105n, 2n ** 1024n - 179n, 65_537n];
  const d = invert(e, (p - 1n) * (q - 1n));
  const numbers = { n: p * q, e, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: invert(q, p) };
  const fields = Object.entries(numbers).map(([name, number]) => [name, encodeNumber(number)]);
  return createPrivateKey({ key: { kty: 'RSA', ...Object.fromEntries(fields) }, format: 'jwk' });
}

/** The modular inverse, by the extended Euclidean algorithm. */
function invert(number: bigint, modulus: bigint): bigint {
  let [remainder, nextRemainder] = [modulus, number];
  let [factor, nextFactor] = [0n, 1n];
  while (nextRemainder !== 0n) {
    const quotient = remainder / nextRemainder;
    [remainder, nextRemainder] = [nextRemainder, remainder - quotient * nextRemainder];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return (factor + modulus) % modulus;
}

function encodeNumber(number: bigint): string {
  const hex = number.toString(16);
  return Buffer.from(hex.padStart(hex.length + (hex.length % 2), '0'), 'hex').toString('base64url');
}
