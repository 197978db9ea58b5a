// Keeps the code that V8 compiles, so that the next command starts sooner.

import { isAscii } from 'node:buffer';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder, keptMs } from '../project/cache-folder.js';

interface Entry {
  /** Of the run that left it. */
  cpuMs: number;
  code: Buffer;
}

const headBytes = 8;

/**
 * Loads a large CommonJS file, and keeps what V8 compiles of it for the next command. Node has no such cache
 * before 22. Each `use` has code of its own. `given` are further variables for the file, which cannot `import()`.
 */
export function requireCached(path: string, use = '', given: Record<string, unknown> = {}): unknown {
  const { ino, size, ctimeMs } = statSync(path);
  const stamp = crc32([path, ino, size, ctimeMs].join());
  const file = cacheFilePath(path, use);
  const found = readEntry(file, stamp);
  const module = { exports: {} };
  const scope = {
    ...{ module, exports: module.exports, require: createRequire(path) },
    ...{ __filename: path, __dirname: dirname(path), ...given },
  };
  const source = Buffer.concat([
    Buffer.from(`(function (${Object.keys(scope)}) {`),
    readFileSync(path),
    Buffer.from('\n})'),
  ]);
  const script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), {
    filename: path,
    cachedData: found?.code,
  });
  const earlierMs = found && !script.cachedDataRejected ? found.cpuMs : 0;
  process.once('exit', () => {
    const cpuMs = Math.ceil(process.cpuUsage().user / 1000);
    // Only the functions that were called are compiled, and a far longer run has called more of them.
    if (cpuMs > 2 * earlierMs) writeEntry(file, stamp, { cpuMs, code: script.createCachedData() });
  });
  script.runInThisContext()(...Object.values(scope));
  return module.exports;
}

/** V8 refuses code that was compiled under other flags. */
function cacheFilePath(path: string, use: string): string {
  const key = [path, use, process.version, process.arch, process.execArgv, process.env.NODE_OPTIONS].join(
    '\0',
  );
  return join(cacheFolder(process.env, 'code'), crc32(key).toString(16));
}

/** V8 checks only the length of the source, and would crash on damaged code. The one sum covers both. */
function readEntry(file: string, stamp: number): Entry | undefined {
  try {
    const bytes = readFileSync(file);
    if (bytes.readUInt32LE(0) !== crc32(bytes.subarray(4), stamp)) return undefined;
    return { cpuMs: bytes.readUInt32LE(4), code: bytes.subarray(headBytes) };
  } catch {
    return undefined;
  }
}

function writeEntry(file: string, stamp: number, { cpuMs, code }: Entry): void {
  const folder = dirname(file);
  const draft = `${file}.${process.pid}`;
  const bytes = Buffer.concat([Buffer.alloc(headBytes), code]);
  bytes.writeUInt32LE(cpuMs >>> 0, 4);
  bytes.writeUInt32LE(crc32(bytes.subarray(4), stamp), 0);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(draft, bytes);
    renameSync(draft, file);
    for (const path of readdirSync(folder).map((name) => join(folder, name)))
      if (Date.now() - statSync(path).mtimeMs > keptMs) rmSync(path);
  } catch {
    // With no cache, the next command only starts more slowly.
  }
}
