// Sees the project's code read a path outside the temporary folder, or ask whether it exists.
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { findOrigin } = require('./caller.cjs');
const { opensToWrite } = require('./files.cjs');
const { intercept } = require('./intercept.cjs');
const { isWithin } = require('./paths.cjs');

const { Bun, Deno } = globalThis;
const probes = dirname(__dirname);

/** These tell of the path itself, and the others of what it holds. */
const asking = [
  'access',
  'exists',
  'lstat',
  'stat',
  'statfs',
  'realpath',
  'realPath',
  'readlink',
  'readLink',
];
const reading = [
  'readFile',
  'readTextFile',
  'readdir',
  'readDir',
  'opendir',
  'createReadStream',
  'copyFile',
  'cp',
];
/** An installed package, but not a cache such as `node_modules/.cache`; or the kernel's own files. */
const nobodysData = /\/node_modules\/(?!\.cache)|^\/(?:dev|proc|sys)\//;
const systemFolder = /^\/(?:usr|etc|lib\w*|s?bin|System|Library)(?:\/|$)/;

function watchLooks(paths, findOwner) {
  function look(target, onlyAsks) {
    const owner = findOwner();
    const path = owner && paths.locate(target);
    if (!path || nobodysData.test(path) || isWithin(path, probes)) return;
    const origin = findOrigin(paths.root);
    if (!origin || (!origin.isDirect && systemFolder.test(path))) return;
    // The running file, the temporary folder and the folders above them are there on every machine.
    const certain = [paths.temporary, join(paths.root, origin.places[0].file)];
    if (onlyAsks && certain.some((known) => isWithin(known, path))) return;
    const text = paths.effectOn('looks at', target);
    if (text) owner.noteAttempt('look', text, origin);
  }

  function wrapAll(name, before) {
    for (const holder of [fs, fs.promises, Deno])
      for (const each of [name, `${name}Sync`]) intercept(holder, each, { before });
  }

  for (const holder of [fs.realpath, fs.realpathSync])
    intercept(holder, 'native', { before: ([path]) => look(path, true) });
  for (const name of asking) wrapAll(name, ([path]) => look(path, true));
  for (const name of reading) wrapAll(name, ([path]) => look(path));
  wrapAll('open', ([path, flags]) => opensToWrite(flags) || look(path));
  wrapAll('glob', ([pattern, options]) => look(locateGlob([pattern].flat()[0], options?.cwd)));
  if (!Bun) return;
  intercept(Bun, 'file', { before: ([path]) => look(path) });
  for (const name of ['scan', 'scanSync'])
    intercept(Bun.Glob.prototype, name, {
      before: ([options = '.']) => look(options.cwd ?? toFolder(options)),
    });
}

function locateGlob(pattern, folder) {
  return folder && !pattern.startsWith('/') ? folder : pattern;
}

function toFolder(options) {
  return typeof options === 'string' ? options : '.';
}

module.exports = { watchLooks };
