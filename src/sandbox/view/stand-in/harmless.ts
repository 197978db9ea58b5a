// Tells a setting that is evidently no secret from one that may be.
import { isSecretName } from '../../../project/secrets.js';

const flag = /^(true|false|yes|no|on|off|none|null|0|1)$/i;
const loopback = /^(localhost|[\w-]+\.localhost|127(\.\d{1,3}){3}|0\.0\.0\.0|\[?::1?\]?)(:\d{1,5})?$/i;
/** Such as `30`, `0.5`, `15m` and `10 MB`. A longer number may be an account's or a telephone's. */
const quantity = /^-?\d{1,8}(\.\d{1,8})? ?[a-z%]{0,7}$/i;
/** Such as `%Y-%m-%d %H:%M`. */
const dateFormat = /^(%-?[a-z][ T.,:/-]{0,2}){2,}$/i;
const hostName = /^[a-z\d-]+(\.[a-z\d-]+)+(:\d{1,5})?$/i;
const commonDomain = /\.(com|net|org|io|co|ai|cloud|tech|internal|corp|lan)(:\d+)?$/i;
const address = /^\d{1,3}(\.\d{1,3}){3}(:\d{1,5})?$/;
/** `debug`, `INFO`, `Berlin` and `EmailBackend`. */
const word = /^([A-Z]{1,16}|[a-z]{1,16}([A-Z][a-z]{2,16}){0,3}|([A-Z][a-z]{1,16}){1,4}[A-Z]{0,4})$/;
/** `8080`, `v1`, `HS256`, `4o` and `utf8mb4`. */
const shortCode = /^(\d{1,5}|[a-z]{1,3}\d{1,3}|\d{1,4}[a-z]{1,3}|sqlite3|mysql2|psycopg2?|base64|utf8mb4)$/i;
const unpronounceable = /[^aeiouy\d]{6}/i;
const speaksOfSecret = /secret|passw|token|private/i;

const privateWords = new Set([
  ...['KEY', 'KEYS', 'PW', 'PIN', 'OTP', 'TOTP', 'SEED', 'MNEMONIC', 'PHRASE', 'PEPPER', 'PASS', 'SALT'],
  ...['PRIVATE', 'SIGNATURE', 'SIGNING', 'LICENSE', 'LICENCE', 'SID', 'IBAN', 'CARD', 'CVV', 'PASSCODE'],
]);
const hostWords = new Set(['HOST', 'HOSTS', 'HOSTNAME', 'SERVER', 'DOMAIN', 'ENDPOINT', 'BROKER', 'BROKERS']);
/** A name that ends in one of these describes a secret and holds none, as `TOKEN_EXPIRE_MINUTES` does. */
const describingWords = new Set([
  ...['LENGTH', 'SIZE', 'BYTES', 'LIMIT', 'MIN', 'MAX', 'ROUNDS', 'TTL', 'TIMEOUT', 'LIFETIME', 'AGE'],
  ...['MS', 'SECONDS', 'MINUTES', 'HOURS', 'DAYS', 'IN', 'EXPIRES', 'EXPIRY', 'EXPIRATION', 'ENABLED'],
  ...['ALGORITHM', 'TYPE', 'HEADER', 'PREFIX', 'NAME', 'FILE', 'PATH', 'DIR', 'PROVIDER', 'MODE'],
]);

export function isHarmless(name: string, value: string): boolean {
  if (value === '' || flag.test(value)) return true;
  // A URL is judged part by part.
  if (mayHoldSecret(name) || value.includes('://')) return false;
  if (isLoopback(value) || quantity.test(value) || dateFormat.test(value)) return true;
  if (/^\d{1,13}$/.test(value)) return describingWords.has(splitName(name).at(-1) ?? '');
  return isPlainText(value) && !isRemoteHost(name, value);
}

export function mayHoldSecret(name: string): boolean {
  const words = splitName(name);
  if (describingWords.has(words.at(-1) ?? '')) return false;
  return isSecretName(words.join('_')) || words.some((one) => privateWords.has(one));
}

export function isLoopback(host: string): boolean {
  return loopback.test(host);
}

export function isRemoteHost(name: string, value: string): boolean {
  if (!hostName.test(value) || isLoopback(value)) return false;
  return address.test(value) || commonDomain.test(value) || splitName(name).some((one) => hostWords.has(one));
}

/** Words, short numbers and the punctuation of a title, a path or a module's name. */
export function isPlainText(value: string): boolean {
  const unaccented = value.normalize('NFD').replace(/\p{Mark}/gu, '');
  const parts = unaccented.split(/(?: & |[\s_./:*+'()-])+/).filter(Boolean);
  const digits = value.replace(/\D/g, '').length;
  if (value.length > 100 || parts.length > 8 || digits > 8 || speaksOfSecret.test(value)) return false;
  return parts.every((part) => shortCode.test(part) || isWord(part));
}

/** Tokens are made of ASCII, so a run of letters with any other among them is a word. */
function isWord(part: string): boolean {
  if (/^\p{Letter}+$/u.test(part) && /[^A-Za-z]/.test(part)) return true;
  return word.test(part) && !unpronounceable.test(part);
}

/** `apiKey` and `API_KEY` both give API and KEY. */
function splitName(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toUpperCase()
    .split(/[^A-Z]+/)
    .filter(Boolean);
}
