// Makes up a token of the length and alphabet of a real one. Only the seed chooses its characters,
// so it is the same on each run and cannot be used to check a guess at the real one.
import { shortHash } from '../../../project/hash.js';
import { seededRandom } from '../../../project/random.js';

const digits = '0123456789';
const lower = 'abcdefghijklmnopqrstuvwxyz';
const upper = lower.toUpperCase();

/** What libraries check a key for, such as Stripe's `sk_test_`, Laravel's `base64:` and Twilio's `AC`. */
const knownPrefix = new RegExp(
  `^(?:${[
    /[spr]k_(?:live|test)_|sk-(?:ant-api\d\d-|proj-|or-v1-)?|pk\.|SG\.|xox[a-z]-|xapp-/,
    /(?:gh[pousr]|github_pat|gsk|hf|npm|whsec|re|price|prod|acct|phc|key|test|live)_|glpat-|key-/,
    /AKIA|ASIA|AIza|GOCSPX-|(?:AC|SK|MG|VA)(?=[\da-f]{32}$)|0x(?=[\da-fA-F]+$)/,
    /base64:|django-insecure-|Bearer |Basic |\$2[aby]\$\d\d\$|\+1?(?=\d+$)/,
  ]
    .map((prefix) => prefix.source)
    .join('|')})`,
);
const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const jwt = /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/;
const paddedBase64 = /^[\w+/-]{14,}={1,2}$/;
/** A run between separators. The private-use characters stand for references to other variables. */
const segment = /[^-_.:/ \n\uE000-\uF8FF]+/g;

type Random = () => number;

export function makeUpToken(seed: string, real: string): string {
  const random = seededRandom(Number.parseInt(shortHash(seed).slice(0, 7), 16));
  const prefix = knownPrefix.exec(real)?.[0] ?? '';
  return prefix + makeUpBody(real.slice(prefix.length), random);
}

export function isUuid(value: string): boolean {
  return uuid.test(value);
}

function makeUpBody(real: string, random: Random): string {
  if (isUuid(real)) {
    const hex = (length: number) => pick(`${digits}abcdef`, length, random);
    return `${hex(8)}-${hex(4)}-${real.charAt(14)}${hex(3)}-a${hex(3)}-${hex(12)}`;
  }
  if (jwt.test(real)) {
    const parts = [{ alg: 'HS256', typ: 'JWT' }, { sub: 'made-up' }].map((part) => JSON.stringify(part));
    const encoded = parts.map((part) => Buffer.from(part).toString('base64url'));
    return [...encoded, makeUpBase64(43, random)].join('.');
  }
  if (paddedBase64.test(real)) {
    const body = real.replace(/=+$/, '');
    return makeUpBase64(body.length, random) + real.slice(body.length);
  }
  if (/^[A-Za-z\d+/]{24,}$/.test(real) && /[+/]/.test(real)) return makeUpBase64(real.length, random);
  return real.replace(segment, (part) => makeUpSegment(part, random));
}

/** Letters and digits are valid in both of its alphabets. A strict decoder wants the spare bits of the last at 0. */
function makeUpBase64(length: number, random: Random): string {
  return `${pick(upper + lower + digits, length - 1, random)}A`;
}

/** It has each class of character that the real one has, as a rule for passwords may ask. */
function makeUpSegment(real: string, random: Random): string {
  const isHex = /^([\da-f]+|[\dA-F]+)$/.test(real);
  const classes = [
    /[a-z]/.test(real) && lower.slice(0, isHex ? 6 : 26),
    /[A-Z]/.test(real) && upper.slice(0, isHex ? 6 : 26),
    /\d/.test(real) && digits.slice(1),
    /[^A-Za-z\d]/.test(real) && '!',
  ].filter((alphabet) => alphabet !== false);
  const oneOfEach = classes.map((alphabet) => pick(alphabet, 1, random)).join('');
  return oneOfEach + pick(classes.join(''), real.length - oneOfEach.length, random);
}

function pick(alphabet: string, length: number, random: Random): string {
  return Array.from({ length }, () => alphabet.charAt(Math.floor(random() * alphabet.length))).join('');
}
