// JavaScript's part in the built-in generator, and what its names, errors and results mean to that.
import type { Failure } from '../../../contracts/results.js';
import type { Effect, Fault, Semantics, Values } from '../../../contracts/values.js';
import { buildSet, buildTable, lookUpPrefix } from '../../common/values/tables.js';
import { listReceiverFields } from '../../common/values/usages.js';
import { fakes } from '../fakes/index.js';
import { readUsagesThroughCalls } from '../fakes/usages.js';
import { adaptDates } from './dates.js';
import { fileAccess } from './file-access.js';
import { readCalls, readValue } from './literals.js';
import { readType } from './types.js';
import { readUsages } from './usages.js';
import { writer } from './write.js';

const semantics: Semantics = {
  findEffect: (name) => lookUpPrefix(effects, name.replace(/^(node:|globalThis\.|window\.)/, '')),
  fileAccess,
  ambient: /^(process\.(env|argv)|globalThis|global|window)\b|^[A-Z]\w+\.prototype\./,
  typeGuard: /\b(typeof|instanceof|null|undefined|void 0|arguments|catch|is[A-Z]\w*)\b|^!?[\w$]+$/,
  checksTypes: (placement) => /^\.[cm]?tsx?$/.test(placement.dialect.extension),
  specialNumbers(code) {
    const numbers: number[] = [];
    if (/\b(isFinite|Infinity|\w+_INFINITY)\b/.test(code)) numbers.push(Number.POSITIVE_INFINITY);
    if (/\b(isNaN|NaN)\b/.test(code)) numbers.push(Number.NaN);
    return numbers;
  },
  classifyFailure,
  visibleFields(method, classText) {
    const hidden = findPrivateNames(classText);
    return listReceiverFields(method, 'this').filter((field) => /^[a-z]/i.test(field) && !hidden.has(field));
  },
  showsPrivateState(literal, code) {
    const hidden = findPrivateNames(code);
    return [...literal.matchAll(/[{,] ([\w$]+):/g)].some(([, field]) => hidden.has(field));
  },
  isNothing: (literal) => literal === 'undefined',
  isNonsense(literal, code) {
    if (literal === 'undefined') return false;
    if (literal === '-0' || /undefined|\[object \w|Invalid Date/.test(literal)) return true;
    const returns = (word: string) => new RegExp(`return [^;\\n]{0,80}(?<![a-z])${word}\\b`, 'i').test(code);
    return ['NaN', 'Infinity'].some((word) => literal.includes(word) && !returns(word));
  },
};

export const values: Values = {
  readType,
  readValue,
  readCalls,
  readUsages,
  readUsagesThroughCalls,
  fakes,
  adaptShapes: adaptDates,
  ...writer,
  ...semantics,
};

/** `private readonly items` */
const privateMember = /\b(?:private|protected) (?:readonly )?([\w$]+)/g;

function findPrivateNames(code: string): Set<string | undefined> {
  return new Set(Array.from(code.matchAll(privateMember), (match) => match[1]));
}

const misusedVariable = /^(Assignment to constant variable|Cannot access '[^']{1,80}' before initialization)/;

function classifyFailure({ type, message }: Failure): Fault[] {
  if (misusedVariable.test(message)) return ['slip'];
  const name = type === 'ReferenceError' && /^([a-z]\w*) is not defined/.exec(message)?.[1];
  if (name) return hostNames.has(name) ? [] : ['likely-slip'];
  if (/^[Rr]educe of empty array/.test(message)) return ['no-items'];
  if (type === 'TypeError' && /\b(undefined|null)\b/.test(message)) return ['unhandled', 'no-items'];
  return [];
}

/** What a browser, a bundler or a test's set-up may supply. Names with a capital or a sign count so too. */
const hostNames = buildSet(
  `window self document navigator location history localStorage sessionStorage indexedDB caches screen alert confirm
   prompt matchMedia getComputedStyle getSelection requestAnimationFrame cancelAnimationFrame requestIdleCallback
   customElements addEventListener removeEventListener dispatchEvent postMessage devicePixelRatio innerWidth innerHeight
   scrollTo parent top chrome browser require module exports define global`,
);

const denoFiles =
  `readFile readTextFile readDir readLink realPath stat lstat open create writeFile writeTextFile
  truncate copyFile mkdir makeTempDir makeTempFile remove rename link symlink chmod chown utime`.replace(
    /\w+/g,
    'Deno.$& Deno.$&Sync',
  );

const effects = buildTable<Effect | undefined>([
  [
    `fetch XMLHttpRequest WebSocket EventSource http https http2 net tls dgram dns axios got ky undici
     node-fetch cross-fetch superagent request ws pg mysql mysql2 mongodb mongoose redis ioredis nodemailer
     Bun.serve Bun.connect Bun.listen Bun.udpSocket Bun.dns Bun.sql Bun.redis Bun.s3
     Deno.serve Deno.connect Deno.connectTls Deno.listen Deno.listenTls Deno.resolveDns`,
    'network',
  ],
  ['net.isIP net.isIPv4 net.isIPv6 http.STATUS_CODES http.METHODS', undefined],
  [
    'child_process execa shelljs cross-spawn zx cluster worker_threads Bun.spawn Bun.spawnSync Bun.$ bun.$ bun.spawn bun.spawnSync Deno.Command',
    'shell',
  ],
  ['fs fs/promises fs-extra graceful-fs rimraf mkdirp del path.resolve', 'files'],
  [`Bun.file Bun.write Bun.Glob bun.file bun.write Deno.openKv ${denoFiles}`, 'files'],
  ['Deno.exit Deno.kill Deno.chdir Deno.stdin Bun.stdin', 'process'],
  [
    'Deno.build Deno.version Deno.cwd Deno.pid Deno.execPath Deno.hostname Bun.version Bun.which Bun.main',
    'machine',
  ],
  ['Bun.randomUUIDv7 Bun.nanoseconds', 'chance'],
  ['process.exit process.kill process.abort process.chdir process.stdin readline setInterval', 'process'],
  [
    'os process.platform process.arch process.version process.versions process.cwd process.pid process.execPath process.memoryUsage process.uptime __dirname __filename',
    'machine',
  ],
  ['os.EOL os.constants', undefined],
  [
    `Math.random crypto.randomUUID crypto.randomBytes crypto.randomInt crypto.getRandomValues uuid.v4
     nanoid`,
    'chance',
  ],
]);
