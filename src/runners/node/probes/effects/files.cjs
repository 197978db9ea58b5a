// The functions of `node:fs` that change files.
const fs = require('node:fs');

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;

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

function watchFiles(wrap, effectOn) {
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
}

function opensToWrite(flags) {
  if (typeof flags === 'number') return (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

module.exports = { opensToWrite, watchFiles };
