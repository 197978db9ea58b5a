// Writes the messages of runners/process/runner-message.ts. What it needs is bound now, before a test can mock it.
const { openSync, writeSync } = require('node:fs');
const { resolve } = require('node:path');
const { fileURLToPath } = require('node:url');
const { inspect, stripVTControlCharacters } = require('node:util');

const { stringify } = JSON;
const startFolder = process.cwd();
const maxMessage = 8000;
const descriptor = openSync(process.env.GHOST_REPORT, 'a');

/** How long a runner that waits for what its tests left open is given, since an error from there fails its run. */
const lingerMs = 500;

const unwrittenSnapshot =
  'This test has no stored snapshot yet, and Ghost never writes one.\nRun your own test command once to store it.';

/** Synchronous, so that the message is out even if the very next statement never ends. */
function send(type, fields) {
  writeSync(descriptor, `${stringify({ type, ...fields })}\n`);
}

function failFile(file, error) {
  send('file-failed', { file, error });
}

/** Takes whatever was thrown, or a runner's plain copy of it. */
function describe(thrown) {
  if (typeof thrown?.message !== 'string') {
    return { assertion: false, message: typeof thrown === 'string' ? thrown : inspect(thrown), frames: [] };
  }
  const type = typeof thrown.name === 'string' ? thrown.name : undefined;
  return {
    assertion: Boolean(type?.includes('AssertionError')),
    type,
    message: withCauses(thrown),
    frames: [...compilerFrames(thrown.message), ...parseStack(String(thrown.stack ?? ''), thrown.message)],
  };
}

/** For a runner that ends with a status other than 0, although it reported no failure. */
function describeStatus(runner, code, output = '') {
  const text = stripVTControlCharacters(output);
  const said = text.split('\n').filter((line) => line.trim() && !/^\s+at /.test(line));
  const ending = code === null ? 'was killed' : `ended with status ${code}`;
  const message = [`No test failed, but ${runner} ${ending}.`, ...said.slice(-12)].join('\n');
  return { assertion: false, message: message.slice(0, maxMessage), frames: parseStack(text) };
}

/** Those of the files that the error's stack names, or else all. */
function suspectFiles(files, error) {
  const named = files.filter((file) => error.frames.some((frame) => frame.file === file));
  return named.length > 0 ? named : files;
}

/** `fetch failed` says why only in its cause. */
function withCauses(error) {
  const lines = [error.message.slice(0, maxMessage)];
  for (
    let cause = error.cause ?? error.errors?.[0];
    cause && lines.length < 4;
    cause = cause.cause ?? cause.errors?.[0]
  ) {
    lines.push(`Caused by ${String(cause.message || cause.code || '').slice(0, 500)}`);
  }
  return lines.join('\n');
}

/** A compiler gives the place in its message: Oxc, esbuild, TypeScript, Babel. */
function compilerFrames(message) {
  const text = stripVTControlCharacters(message.slice(0, 1000));
  const [, file, line] =
    /╭─\[ ?([^\n]{1,300}):(\d+):\d+ ?\]/.exec(text) ??
    /^([^\n]{1,300}):(\d+):\d+(?:: ERROR:| - error TS)/m.exec(text) ??
    /^(\/[^\n:]{1,300}): [^\n]{0,300}\((\d+):\d+\)/.exec(text) ??
    [];
  return file ? [{ file: resolve(startFolder, file), line: Number(line) }] : [];
}

function parseStack(stack, message = '') {
  // A message may quote another stack.
  const start = message ? stack.indexOf(message) : -1;
  const lines = stripVTControlCharacters(
    stack.slice(start < 0 ? 0 : start + message.length).slice(-100_000),
  ).split('\n');
  const places = lines.filter((line) => /^\s{1,12}at /.test(line)).map(parsePlace);
  // Node puts the place of a syntax error above the message.
  const heading = /^((?:file:\/\/)?\/[^\n]{1,1000}):(\d+)\n/.exec(stack);
  return [heading && { file: heading[1], line: Number(heading[2]) }, ...places]
    .filter(Boolean)
    .slice(0, 200)
    .map(({ file, line }) => ({ file: toPath(file), line }));
}

/** A path may hold spaces and parentheses. */
function parsePlace(line) {
  const [tail, number] = /:(\d{1,9}):\d{1,9}\)?$/.exec(line) ?? [];
  const start = line.search(/(?<=[ (])(?:file:\/\/)?\//);
  return tail && start >= 0 ? { file: line.slice(start, -tail.length), line: Number(number) } : undefined;
}

function toPath(file) {
  try {
    return file.startsWith('file:') ? fileURLToPath(file) : file.split('?')[0];
  } catch {
    return file;
  }
}

module.exports = {
  compilerFrames,
  describe,
  describeStatus,
  failFile,
  parseStack,
  lingerMs,
  send,
  suspectFiles,
  unwrittenSnapshot,
};
