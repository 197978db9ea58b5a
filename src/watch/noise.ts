// The files that editors, bundlers and version control write beside a save.

import { isBundledConfiguration } from '../project/file-kinds.js';

const stateFolders = new Set(['.git', '.hg', '.svn', '.jj', '.ghost']);

const editorFiles = [
  /~$/, // Vim and Emacs backups
  /^\..*\.sw[a-px]$/, // Vim swap files
  /^4913$/, // Vim's test of whether it may write
  /^\.#|^#.*#$/, // Emacs locks and auto-saves
  /___jb_(tmp|old|bak)___$/, // JetBrains
  /\.(tmp|bak|orig|crswap|kate-swp|vsctmp)$/,
  /\.tmp\.[\da-f.]{1,60}$/,
  /\.[a-z]{1,5}\.\d{6,10}$/, // write-file-atomic, and so Ghost itself
  /^\.goutputstream-|^\.DS_Store$/,
];

/** What changes beside a save, and is never one. */
export function isNoise(path: string, isFolder: boolean): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  if (stateFolders.has(name)) return true;
  return !isFolder && (editorFiles.some((pattern) => pattern.test(name)) || isBundledConfiguration(name));
}
