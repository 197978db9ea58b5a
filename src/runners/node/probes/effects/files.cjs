const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, dirname, isAbsolute, join, relative, resolve } = require('node:path');
const { fileURLToPath } = require('node:url');

// Taken now, before a test can replace them.
const { readlinkSync } = fs;
const realpathSync = fs.realpathSync.native;
const cwd = process.cwd.bind(process);

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
const devices = /^\/dev\/(?:null|stdout|stderr|tty|fd\/[12])$/;
const maxLinks = 40;

/** What each function does to each of its first arguments. Streams open their files through `open`. */
const verbsOf = {
  writeFile: ['writes'],
  appendFile: ['writes'],
  truncate: ['writes'],
  copyFile: [undefined, 'writes'],
  cp: [undefined, 'writes'],
  mkdir: ['creates'],
  symlink: [undefined, 'creates'],
  link: ['links', 'creates'],
  rename: ['renames', 'replaces'],
  rm: ['deletes'],
  rmdir: ['deletes'],
  unlink: ['deletes'],
  chmod: ['changes'],
  chown: ['changes'],
  utimes: ['changes'],
  lchmod: ['changes'],
  lchown: ['changes'],
  lutimes: ['changes'],
};

/** Gives the function that judges a path. */
function watchFiles(wrap, { root, scratch }) {
  const temporary = resolveLinks(tmpdir());
  // The project may lie in the temporary folder. The whole entry that holds it is then the user's.
  const kept = isWithin(root, temporary) ? join(temporary, relative(temporary, root).split('/')[0]) : root;

  function effectOn(verb, target) {
    if (!verb || typeof target === 'number' || typeof target.fd === 'number') return undefined;
    const given = target.href ? fileURLToPath(target.href) : Buffer.from(target).toString();
    const path = resolve(cwd(), given);
    if (verb === 'writes' && (devices.test(path) || dirname(path) === scratch)) return undefined;
    const followsLink = verb === 'writes' || verb === 'changes';
    const real = followsLink ? resolveLinks(path) : join(resolveLinks(dirname(path)), basename(path));
    const isTemporary = real === temporary ? verb === 'creates' : isWithin(real, temporary);
    const fromProject = isWithin(isAbsolute(given) ? path : cwd(), root);
    if (isTemporary && !fromProject && !isWithin(real, kept)) return undefined;
    return `it ${verb} ${isWithin(path, root) ? relative(root, path) || '.' : path}, outside the temporary folder`;
  }

  function wrapAll(name, effectOf) {
    wrap(fs, name, effectOf);
    wrap(fs, `${name}Sync`, effectOf);
    wrap(fs.promises, name, effectOf);
  }

  for (const [name, verbs] of Object.entries(verbsOf))
    wrapAll(name, (values) => verbs.map((verb, at) => effectOn(verb, values[at])).find(Boolean));
  wrapAll('open', ([path, flags]) => opensToWrite(flags) && effectOn('writes', path));
  for (const name of ['mkdtemp', 'mkdtempDisposable'])
    wrapAll(name, ([prefix]) => effectOn('creates', prefix.href ? prefix : `${prefix}XXXXXX`));
  return effectOn;
}

function opensToWrite(flags) {
  if (typeof flags === 'number') return (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

function isWithin(path, folder) {
  return path === folder || path.startsWith(`${folder}/`);
}

/** Also of a path that does not exist yet, and through a link whose target does not. */
function resolveLinks(path, links = 0) {
  try {
    return realpathSync(path);
  } catch {
    // Deno may allow no path to be read.
    if (dirname(path) === path) return path;
    const folder = resolveLinks(dirname(path), links);
    const target = links < maxLinks && tryReadLink(path);
    return target ? resolveLinks(resolve(folder, target), links + 1) : join(folder, basename(path));
  }
}

function tryReadLink(path) {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

module.exports = { watchFiles };
