// What Bun and Deno do without going through Node's modules.
const { intercept } = require('./intercept.cjs');

const { Bun, Deno } = globalThis;
const loopback = /^(?:localhost|127(?:\.\d{1,3}){3}|\[?::1?\]?|0\.0\.0\.0)$/;

const denoVerbs = {
  writeFile: ['writes'],
  writeTextFile: ['writes'],
  truncate: ['writes'],
  create: ['writes'],
  copyFile: [undefined, 'writes'],
  mkdir: ['creates'],
  symlink: [undefined, 'creates'],
  link: ['links', 'creates'],
  rename: ['renames', 'replaces'],
  remove: ['deletes'],
  chmod: ['changes'],
  chown: ['changes'],
  utime: ['changes'],
};

/** The ports that this process listens on through the runtime. */
const ownPorts = new Set();
const starts = (command) => `it starts a process (${command})`;

function watchRuntime(wrap, { effectOnFile, connects }) {
  if (!Bun && !Deno) return;
  const reaches = (host = 'localhost', port = 0) =>
    !(loopback.test(host) && ownPorts.has(Number(port))) && connects({ host, port });
  wrap(globalThis, 'fetch', ([target]) => {
    const { protocol, hostname, port } = new URL(target.url ?? target);
    return /^https?:$/.test(protocol) && reaches(hostname, port || (protocol === 'http:' ? 80 : 443));
  });
  const host = Bun ?? Deno;
  for (const name of ['connect', 'connectTls'])
    wrap(host, name, ([{ hostname, port }]) => reaches(hostname, port));
  for (const name of ['serve', 'listen'])
    intercept(host, name, { after: (server) => ownPorts.add(server.port ?? server.addr?.port) });
  (Bun ? watchBun : watchDeno)(wrap, effectOnFile);
}

function watchBun(wrap, effectOnFile) {
  wrap(Bun, 'write', ([target]) => effectOnFile('writes', target.name ?? target));
  const verbs = { write: 'writes', writer: 'writes', delete: 'deletes', unlink: 'deletes' };
  const files = Object.getPrototypeOf(Bun.file(__filename));
  for (const [name, verb] of Object.entries(verbs))
    wrap(files, name, (_, file) => file.name && effectOnFile(verb, file.name));
  for (const name of ['spawn', 'spawnSync']) wrap(Bun, name, ([given]) => starts((given.cmd ?? given)[0]));
  wrap(Bun, '$', () => starts("Bun's shell"));
}

function watchDeno(wrap, effectOnFile) {
  const wrapBoth = (name, effectOf) => {
    for (const each of [name, `${name}Sync`]) wrap(Deno, each, effectOf);
  };
  for (const [name, verbs] of Object.entries(denoVerbs))
    wrapBoth(name, (values) => verbs.map((verb, at) => effectOnFile(verb, values[at])).find(Boolean));
  wrapBoth('open', ([path, options]) => (options?.write || options?.append) && effectOnFile('writes', path));
  for (const name of ['makeTempDir', 'makeTempFile'])
    wrapBoth(name, ([options]) => options?.dir && effectOnFile('creates', `${options.dir}/XXXXXX`));
  for (const name of ['spawn', 'output', 'outputSync'])
    wrap(Deno.Command.prototype, name, () => starts('Deno.Command'));
  wrap(Deno, 'kill', ([pid]) => pid !== Deno.pid && 'it signals another process');
}

module.exports = { watchRuntime };
