// The sandbox's side of runners/warm/warm-process.ts. What it needs is bound now, before project code can replace it.
const { mkdirSync, readdirSync, rmSync, statfsSync, statSync, writeFileSync } = require('node:fs');
const { homedir, tmpdir } = require('node:os');
const { dirname, join } = require('node:path');

const { now } = Date;
const born = now() - process.uptime() * 1000;
const ownFolders = [tmpdir(), homedir()];
const mostGrowth = 150 * 1024 * 1024;

/** Files that stay loaded as they were first read. */
const fixed = new Set();
/** Files that each job reads again. */
const reloaded = new Set();
/** Those that Ghost sent, with their change times. */
const patched = new Map();
let leanest = Number.POSITIVE_INFINITY;

function tryStat(path) {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Notes what is loaded. Installed packages always count as fixed, and so do the folders of their files. */
function remember(paths, how) {
  for (const path of paths) {
    if (fixed.has(path) || (how === 'reloaded' && reloaded.has(path)) || !tryStat(path)) continue;
    const isInstalled = path.includes('/node_modules/');
    (how === 'fixed' || isInstalled ? fixed : reloaded).add(path);
    if (isInstalled) fixed.add(dirname(path));
  }
}

/** Brings this process's view up to date. Gives the files that it wrote, or why it is too `stale` for that. */
function applyUpdates({ root, files }) {
  const written = new Set();
  try {
    for (const { path: name, base64, mode } of files) {
      const path = join(root, name);
      written.add(path);
      patched.delete(path);
      rmSync(path, { force: true });
      if (base64 === undefined) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, Buffer.from(base64, 'base64'), { mode });
      patched.set(path, statSync(path).ctimeMs);
    }
  } catch (error) {
    return { stale: error.message };
  }
  const hasChanged = (path) => written.has(path) || !(tryStat(path)?.ctimeMs < born);
  // The view goes on showing a file that was replaced, with no name left to it.
  const isReplaced = (path) => tryStat(path)?.nlink === 0;
  const changed = [...fixed].find(hasChanged) ?? [...reloaded].find(isReplaced);
  return changed ? { stale: `${changed} has changed` } : { written };
}

function editedSince(time) {
  return [...reloaded].filter((path) => !patched.has(path) && !(tryStat(path)?.ctimeMs < time));
}

/** The function that this gives clears away the job's temporary files, and says what else it left, if anything. */
function watchTraces(root) {
  const listing = () => ownFolders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const usage = ({ bfree, ffree } = statfsSync(root)) => `${bfree} ${ffree}`;
  const [there, before] = [new Set(listing()), usage()];
  return () => {
    try {
      for (const path of listing()) if (!there.has(path)) rmSync(path, { recursive: true, force: true });
    } catch {
      return 'a job left a temporary file that cannot be removed';
    }
    const memory = process.memoryUsage.rss();
    leanest = Math.min(leanest, memory);
    const isOverwritten = [...patched].some(([path, time]) => tryStat(path)?.ctimeMs !== time);
    if (usage() !== before || isOverwritten) return 'a job wrote outside the temporary folder';
    return memory > leanest + mostGrowth ? 'it has grown too large' : undefined;
  };
}

module.exports = { editedSince, remember, applyUpdates, watchTraces };
