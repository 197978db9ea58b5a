import { effectIn, tableOf } from '../../contract/shapes.js';
import type { Effect } from '../../contract/values.js';

const effects = tableOf<Effect | undefined>([
  [
    `fetch XMLHttpRequest WebSocket EventSource http https http2 net tls dgram dns axios got ky undici
     node-fetch cross-fetch superagent request ws pg mysql mysql2 mongodb mongoose redis ioredis nodemailer`,
    'network',
  ],
  ['net.isIP net.isIPv4 net.isIPv6 http.STATUS_CODES http.METHODS', undefined],
  ['child_process execa shelljs cross-spawn zx cluster worker_threads', 'shell'],
  ['fs fs/promises fs-extra graceful-fs rimraf mkdirp del path.resolve', 'files'],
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

export function effectOf(name: string): Effect | undefined {
  return effectIn(effects, name.replace(/^(node:|globalThis\.|window\.)/, ''));
}
