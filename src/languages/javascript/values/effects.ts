import type { Effect } from '../../../contracts/values.js';
import { effectIn, tableOf } from '../../common/values/shapes.js';

const denoFiles =
  `readFile readTextFile readDir readLink realPath stat lstat open create writeFile writeTextFile
  truncate copyFile mkdir makeTempDir makeTempFile remove rename link symlink chmod chown utime`.replace(
    /\w+/g,
    'Deno.$& Deno.$&Sync',
  );

const effects = tableOf<Effect | undefined>([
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

export function effectOf(name: string): Effect | undefined {
  return effectIn(effects, name.replace(/^(node:|globalThis\.|window\.)/, ''));
}
