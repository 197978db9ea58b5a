// Keeps secrets out of text: by their values, which the variables give, and by their shapes.
import { join } from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import type { Project } from '../contracts/project.js';
import { parseDotenv } from './dotenv.js';
import { findShallowEnvFiles, readEnvText, stampFile } from './env-files.js';
import { readGrants } from './grants.js';

type Variable = [name: string, value: string | undefined];

const mask = '[redacted]';

const secretName = new RegExp(
  [
    // `API_KEY`, `ADMIN_PW` and `TOKEN_2`
    /(^|_)(KEY|TOKEN|PASS|PWD|PW|PSW|PSK|CRED|CREDENTIAL|AUTH|SALT|PEPPER|DSN|PAT|WEBHOOK(_URL)?)S?_?\d*$/,
    // `DBPASS` and `AUTHTOKEN`, but not `BYPASS` or `HOTKEY`
    /(API|APP|AUTH|JWT|MASTER|DB|PG|SQL|SMTP|MAIL|FTP|ADMIN|ROOT|USER)(KEY|TOKEN|PASS|PWD|PW)S?_?\d*$/,
    /SECRET|PASSWORD|PASSWD|PASSPHRASE|(API|ACCESS|PRIVATE)_?KEY|_TOKEN_/,
  ]
    .map((name) => name.source)
    .join('|'),
  'i',
);

/** Stand-ins that people use for a secret, and that ordinary code is full of. */
const commonWord =
  /^(password|postgres|changeme|localhost|undefined|required|disabled|lm-studio|not-needed)$/i;

// Each starts only where a word starts, so that a long run of letters is read once.
const tokenShape = new RegExp(
  `(?<![\\w-])(?:${[
    /sk-(?=[\w-]{0,80}[A-Z\d])[\w-]{24,}/,
    /(?:gsk|gh[pousr]|hf|npm|whsec|[sr]k_(?:live|test))_[A-Za-z\d]{20,}/,
    /(?:github_pat_|glpat-|xox[abprs]-|pypi-AgE|AIza)[\w-]{20,}/,
    /(?:AKIA|ASIA)[A-Z\d]{16}\b/,
    /eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/,
  ]
    .map((shape) => shape.source)
    .join('|')})`,
  'g',
);
const privateKey = /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----)((?:[^-]|-(?!----)){0,16000})/g;
/** `postgres://user:hunter2@host` */
const urlPassword = /(:\/\/[^\s:/@'"`]{0,100}:)([^\s/@'"`]{1,200})(?=@)/g;
const bearer = /(\b(?:Bearer|Basic) )([\w.~+/=-]{16,})/g;
/** `password = "hunter2"`, `"apiKey": 'abc123'` or `token: str = 'abc123'` */
const assignedLiteral =
  /((password|passwd|pwd|passphrase|secret|token|(?:api|access|secret|private|auth|signing)[_-]?key)(?:\\?["'])?\]?[ \t]{0,20}(?::[ \t]?\w{1,20}[ \t]?)?(?:={1,3}|!==?|:)[ \t]{0,20}[bru]?(\\?["'`]))((?:(?!\3).){6,500})(?=\3)/gi;

/** Runs of letters and digits, such as a webhook's path, that no person would have chosen. */
const randomRun = /[A-Za-z\d]{20,}/g;
const ellipsis = /\.{3}|…/g;
const shortestFragment = 6;

/** Masks the project's secrets, and whatever looks like one, in text bound for a prompt or a log. */
export function createRedactor(project: Project): (text: string) => string {
  const maskValues = createValueMask(project);
  return (text) => maskShapes(maskValues(text));
}

/** Masks the secrets of the user's environment, of `ghost.toml` and of the env files. */
export function createValueMask({
  root,
  config,
  variables,
  otherManifests,
}: Project): (text: string) => string {
  const given: Variable[] = [...Object.entries(variables.user), ...Object.entries(variables.dotenv)];
  const known = findSecretValues([...given, ['API_KEY', config.ai.api_key]], { byNameOnly: true });
  let paths: string[] | undefined;
  let stamp: string | undefined;
  let maskValues = createMask(known);
  return (text) => {
    paths ??= [
      ...findShallowEnvFiles(root, otherManifests),
      ...readGrants(root, variables.user).envFiles,
    ].map((path) => join(root, path));
    // A daemon's redactor outlives edits of these files.
    const now = paths.map(stampFile).join();
    if (now !== stamp) {
      const assignments = paths.flatMap((path) => parseDotenv(readEnvText(path)));
      maskValues = createMask([
        ...known,
        ...findSecretValues(assignments.map(({ name, value }) => [name, value])),
      ]);
      stamp = now;
    }
    return maskValues(text);
  };
}

/** Masks these values, also as JSON, a URL or base64 spells them, and where a runner has cut one short. */
export function createMask(secrets: string[]): (text: string) => string {
  const spellings = secrets.flatMap((value) => [
    value,
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(value),
    ...spellInBase64(value),
  ]);
  // Longest first, since one secret may hold another.
  const values = [...new Set(spellings)].sort((a, b) => b.length - a.length);
  return (text) => {
    const masked = values.reduce((rest, value) => rest.replaceAll(value, mask), text);
    return masked.search(ellipsis) < 0 ? masked : values.reduce(maskFragments, masked);
  };
}

/**
 * As in `Basic <user:secret>`. Base64 takes three bytes at a time, so what comes before a secret gives it one of three
 * spellings. Each is without the characters that it shares with its neighbours.
 */
function spellInBase64(secret: string): string[] {
  return [0, 1, 2].flatMap((offset) => {
    const bytes = Buffer.from(' '.repeat(offset) + secret);
    const [start, end] = [Math.ceil((offset * 4) / 3), Math.floor((bytes.length * 4) / 3)];
    return [bytes.toString('base64').slice(start, end), bytes.toString('base64url').slice(start, end)];
  });
}

export function isMasked(text: string): boolean {
  return text.includes(mask);
}

export function isSecretName(name: string): boolean {
  return secretName.test(name);
}

/** Unless `byNameOnly`, also the passwords and tokens within values of any name, such as a URL. */
export function findSecretValues(variables: Variable[], { byNameOnly = false } = {}): string[] {
  const values = variables.flatMap(([name, value = '']) => {
    const whole = holdsSecret(name, value) ? [value.trim()] : [];
    return byNameOnly ? whole : [...whole, ...findSecretParts(value)];
  });
  return values.filter(
    (value) => value.length >= (mixesLettersAndDigits(value) ? 6 : 8) && !commonWord.test(value),
  );
}

/** Of plain data. Do it before any text is cut to size, since half a secret is not recognised. */
export function redactData<T>(data: T, redact: (text: string) => string): T {
  return JSON.parse(JSON.stringify(data), (_, value) => (typeof value === 'string' ? redact(value) : value));
}

function holdsSecret(name: string, value: string): boolean {
  const describesOne = /^PWD$|PUBLIC|_(FILE|PATH|DIR|NAME|LENGTH)$/i.test(name);
  return isSecretName(name) && !describesOne && !isSettingLike(name, value);
}

function findSecretParts(value: string): string[] {
  const passwords = Array.from(value.matchAll(urlPassword), ([, , password = '']) => password);
  return [
    ...passwords
      .filter((password) => !isPlaceholder(password))
      .flatMap((password) => [password, unescapeUrl(password)]),
    ...(value.match(tokenShape) ?? []),
    ...(value.match(randomRun) ?? []).filter(mixesLettersAndDigits),
  ];
}

/** The start of a secret before an ellipsis, and its end after one: `'sk-live-ab...yz0123'`. */
function maskFragments(text: string, secret: string): string {
  const pieces = text.split(/(\.{3}|…)/);
  for (let at = 1; at < pieces.length; at += 2) {
    const before = pieces[at - 1] ?? '';
    const after = pieces[at + 1] ?? '';
    const start = before.lastIndexOf(secret.slice(0, shortestFragment));
    if (start >= 0 && secret.startsWith(before.slice(start))) pieces[at - 1] = before.slice(0, start) + mask;
    const end = after.indexOf(secret.slice(-shortestFragment)) + shortestFragment;
    if (end >= shortestFragment && secret.endsWith(after.slice(0, end)))
      pieces[at + 1] = mask + after.slice(end);
  }
  return pieces.join('');
}

/** `SORT_KEY=created_at` and `AUTH=keycloak` hold a word that the code uses too. */
function isSettingLike(name: string, value: string): boolean {
  return !/API|ACCESS|PRIVATE|SECRET|PASS|PW|PSW|TOKEN/i.test(name) && /^[a-z_.]{1,15}$/.test(value);
}

function maskShapes(text: string): string {
  return text
    .replace(privateKey, (_, header, body) => header + maskKeyBody(body))
    .replace(tokenShape, mask)
    .replace(urlPassword, (all, head, value) => (isPlaceholder(value) ? all : head + mask))
    .replace(bearer, (all, head, value) => (mixesLettersAndDigits(value) ? head + mask : all))
    .replace(assignedLiteral, (all, head, name, _, value) =>
      isSecretLiteral(name, value) ? head + mask : all,
    );
}

/** Code that only names the header, to parse keys, has no long base64 after it and stays whole. */
function maskKeyBody(body: string): string {
  return /[A-Za-z\d+/]{40}/.test(body) ? body.replace(/(?<!\\)[A-Za-z\d+/]{4,}={0,2}/g, mask) : body;
}

function isSecretLiteral(name: string, value: string): boolean {
  if (isPlaceholder(value)) return false;
  // A lexer's `token = "identifier"` is no secret.
  if (/^token$/i.test(name))
    return value.length >= 12 && !value.includes(' ') && mixesLettersAndDigits(value);
  // Nor is a label or a variable's name: `password: "Password is required"`, `apiKey: "X_API_KEY"`.
  const words = value.toLowerCase().split(/[ _.-]/);
  const isLabel = !/\d/.test(value) && (value.includes(' ') || /^[A-Z_]+$/.test(value) || words.length === 1);
  return !(isLabel && words.some((word) => word.length > 2 && name.toLowerCase().endsWith(word)));
}

function isPlaceholder(value: string): boolean {
  return /\$\{|^(\$\w+|\{.*\}|<.*>|%s|\*+|string|pass)$/.test(value) || commonWord.test(value);
}

function mixesLettersAndDigits(value: string): boolean {
  return /\d/.test(value) && /[a-z]/i.test(value);
}
