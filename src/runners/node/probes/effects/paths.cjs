// Tells a test's temporary paths from the user's.
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, dirname, isAbsolute, join, relative, resolve } = require('node:path');
const { fileURLToPath } = require('node:url');
const { findOrigin } = require('./caller.cjs');

// Taken now, before a test or a watcher can replace them.
const { existsSync, readlinkSync } = fs;
const realpathSync = fs.realpathSync.native;
const cwd = process.cwd.bind(process);

const devices = /^\/dev\/(?:null|stdout|stderr|tty|fd\/[12])$/;
const maxLinks = 40;
/** Eight letters and digits in a row that are no word, as in a random id or a time: `job-3f9a01bc`, `xQzRtYpk`. */
const uniqueName = /(?=[a-zA-Z]*\d|(?:[a-z]*[A-Z]){3})[a-zA-Z\d]{8}/;

class Paths {
  constructor({ root, scratch }) {
    this.root = root;
    this.scratch = scratch;
    this.temporary = resolveLinks(tmpdir());
    // The project may lie in the temporary folder. The whole entry that holds it is then the user's.
    const [entry] = relative(this.temporary, root).split('/');
    this.kept = isWithin(root, this.temporary) ? join(this.temporary, entry) : root;
    this.made = new Set();
    /** What the project's code made under a name that the program itself would use too. */
    this.fixed = new Set();
  }

  /** The absolute path. Nothing for a file that is open already, and so was judged before. */
  locate(target) {
    if (typeof target === 'number' || typeof target.fd === 'number') return undefined;
    return resolve(cwd(), readPath(target));
  }

  /** In words, if doing this to the path is an effect. */
  effectOn(verb, target) {
    const path = verb && this.locate(target);
    if (!path) return undefined;
    if (verb === 'writes' && (devices.test(path) || dirname(path) === this.scratch)) return undefined;
    const followsLink = verb === 'writes' || verb === 'changes';
    const real = followsLink ? resolveLinks(path) : join(resolveLinks(dirname(path)), basename(path));
    const sparesFolder = real !== this.temporary || verb === 'creates' || verb === 'looks at';
    const fromProject = isWithin(isAbsolute(readPath(target)) ? path : cwd(), this.root);
    const isUsers = fromProject || isWithin(real, this.kept);
    if (isWithin(real, this.temporary) && sparesFolder && !isUsers) return this.effectInTemporary(verb, real);
    const shown = isWithin(path, this.root) ? relative(this.root, path) || '.' : path;
    return `it ${verb} ${shown}, outside the temporary folder`;
  }

  /** Here the folder holds only what this run made. Outside the sandbox, other programs keep files in it. */
  effectInTemporary(verb, path) {
    const inside = relative(this.temporary, path);
    const [entry] = inside.split('/');
    if (entry && existsSync(join(this.temporary, entry))) this.made.add(entry);
    if (!['looks at', 'deletes', 'renames'].includes(verb)) {
      const isNew = entry && !this.made.has(entry);
      if (isNew && !uniqueName.test(entry) && findOrigin(this.root)) this.fixed.add(entry);
      return undefined;
    }
    if (this.made.has(entry) && !this.fixed.has(entry)) return undefined;
    return `it ${verb} $TMPDIR/${inside}, which other programs share`;
  }
}

function readPath(target) {
  return target.href ? fileURLToPath(target.href) : Buffer.from(target).toString();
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

module.exports = { isWithin, Paths };
