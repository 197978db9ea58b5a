// Reads the scripts of package.json, to see which runner they start and how.

import { basename } from 'node:path';
import picomatch from 'picomatch';
import { type ParseEntry, parse } from 'shell-quote';
import type { PackageManifest } from '../../languages/javascript/manifest.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import type { Invocation, NodeRunner } from './contract.js';

export const foreignRunners = [
  'mocha',
  'tap',
  'ava',
  'tape',
  'jasmine',
  'uvu',
  'karma',
  'qunit',
  'lab',
  'buster',
];
/** These run tests through their `test` subcommand. */
const subcommandRunners = ['ng', 'playwright'];

/** An invocation, before it is known which script leads to it. */
type Step = Omit<Invocation, 'script'>;

type Scripts = Record<string, unknown>;

interface Reading {
  scripts: Scripts;
  runners: NodeRunner[];
  /** The scripts that have been read, since they can call each other. */
  seen: Set<string>;
}

const envFileWrappers = ['dotenv', 'dotenvx', 'env-cmd'];
const envFileFlags = ['-e', '-f', '--file', '--env-file'];

/** Those of `npm test` first, then those of the other scripts whose names start with `test`. */
export function readInvocations(manifest: PackageManifest, runners: NodeRunner[]): Invocation[] {
  const scripts = listScripts(manifest);
  const names = ['test', 'test:unit', ...Object.keys(scripts).filter((name) => name.startsWith('test'))];
  const reading = { scripts, runners, seen: new Set<string>() };
  return names.flatMap((script) => readScript(reading, script).map((step) => ({ ...step, script })));
}

/** The words of a test script, unless it is missing or npm's placeholder. */
export function testScriptWords(manifest: PackageManifest): string[] {
  const [script = ''] = asStrings(listScripts(manifest).test);
  return /^(?:echo|exit|true)\b/.test(script) ? [] : splitCommands(script).flat();
}

/** With Deno's tasks, each of which is a command, or has one and depends on other tasks. */
function listScripts({ data, deno }: PackageManifest): Scripts {
  const tasks = Object.entries(asTable(deno?.tasks)).map(([name, task]) => {
    const { command = task, dependencies } = asTable(task);
    const before = asStrings(dependencies).map((other) => `deno task ${other}`);
    return [name, [...before, ...asStrings(command)].join(' && ')];
  });
  return { ...Object.fromEntries(tasks), ...asTable(data.scripts) };
}

function readScript(reading: Reading, name: string): Step[] {
  const { scripts, seen } = reading;
  if (seen.has(name)) return [];
  seen.add(name);
  const exported: Record<string, string> = {};
  const [script = ''] = asStrings(scripts[name]);
  const globs = parseShell(script)
    .filter((entry) => typeof entry === 'object' && 'pattern' in entry)
    .map(({ pattern }) => pattern);
  return splitCommands(script).flatMap((words) => {
    if (words[0] === 'export') Object.assign(exported, parseVariables(words));
    return readCommand(reading, words, globs).map((found) => ({
      ...found,
      env: { ...exported, ...found.env },
    }));
  });
}

/** Whatever comes before the runner is a wrapper, such as cross-env, c8 or npx, that adds only variables. */
function readCommand(reading: Reading, words: string[], unquotedGlobs: string[]): Step[] {
  if (words[0] === 'echo') return [];
  const programs = words.map((word) =>
    basename(word)
      .replace(/\.[cm]?js$/, '')
      .replace(/^_mocha$/, 'mocha'),
  );
  for (const [index, program] of programs.entries()) {
    const before = words.slice(0, index);
    const args = words.slice(index + 1);
    const env = parseVariables(before);
    const envFiles = findEnvFileFlags(before);
    const called = calledScripts(reading.scripts, program, args);
    if (called.length > 0) {
      const extra = args.includes('--') ? args.slice(args.indexOf('--') + 1) : [];
      return called
        .flatMap((name) => readScript(reading, name))
        .map((found) => ({
          ...found,
          args: [...found.args, ...extra],
          nodeArgs: [...found.nodeArgs, ...envFiles],
          env: { ...env, ...found.env },
        }));
    }
    const node = programs.slice(0, index).indexOf('node');
    const found = {
      args,
      env,
      unquotedGlobs,
      wrapper: before,
      nodeArgs: [...(node < 0 ? [] : before.slice(node + 1)), ...envFiles],
    };
    for (const runner of reading.runners) {
      const own = runner.matchCommand(program, args);
      if (own) return [{ ...found, ...own, runner: runner.name }];
    }
    if (foreignRunners.includes(program)) return [{ ...found, runner: program }];
    if (subcommandRunners.includes(program) && args[0] === 'test')
      return [{ ...found, runner: program, args: args.slice(1) }];
  }
  return [];
}

function calledScripts(scripts: Scripts, program: string, args: string[]): string[] {
  const words = args.filter((word) => word && !word.startsWith('-'));
  if (['run-s', 'run-p', 'npm-run-all'].includes(program)) {
    return words.flatMap((pattern) =>
      Object.keys(scripts).filter((name) => picomatch.isMatch(name, pattern)),
    );
  }
  const explicit = ['run', 'run-script', 'task'].includes(words[0] ?? '');
  // Without `run` or `task`, Bun and Deno take the word for a command of their own.
  const calls = ['npm', 'yarn', 'pnpm'].includes(program) || (['bun', 'deno'].includes(program) && explicit);
  const name = words[explicit ? 1 : 0];
  return calls && name && Object.hasOwn(scripts, name) ? [name] : [];
}

function parseVariables(words: string[]): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const word of words) {
    const [, name, value = ''] = /^([A-Za-z_]\w*)=([^\0]*)$/.exec(word) ?? [];
    if (name) variables[name] = value.trim();
  }
  return variables;
}

function parseShell(script: string): ParseEntry[] {
  try {
    return parse(script.slice(0, 10_000));
  } catch {
    return [];
  }
}

function splitCommands(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const entry of parseShell(script)) {
    if (typeof entry === 'string') commands.at(-1)?.push(entry);
    else if ('pattern' in entry) commands.at(-1)?.push(entry.pattern);
    else commands.push([]);
  }
  // In `2>&1`, the descriptor is no argument.
  return commands.map((words, index) =>
    index < commands.length - 1 && words.at(-1) === '2' && script.includes('2>') ? words.slice(0, -1) : words,
  );
}

/** `words` come ahead of the runner: `dotenv -e .env.test --` gives `--env-file-if-exists=.env.test`. */
function findEnvFileFlags(words: string[]): string[] {
  const start = words.findIndex((word) => envFileWrappers.includes(basename(word)));
  if (start < 0) return [];
  const end = words.indexOf('--', start);
  const options = words.slice(start + 1, end < 0 ? undefined : end).flatMap((word) => word.split('='));
  const named = options.filter((_, at) => envFileFlags.includes(options[at - 1] ?? ''));
  const files = (named.length > 0 ? named : ['.env']).flatMap((file) => cascade(file, options));
  // For the wrappers the first file wins, and for Node the last.
  return files.reverse().map((file) => `--env-file-if-exists=${file}`);
}

/** dotenv-cli's `-c`, or `-c test`. */
function cascade(file: string, options: string[]): string[] {
  if (!options.includes('-c')) return [file];
  const mode = options[options.indexOf('-c') + 1];
  if (!mode || mode.startsWith('-')) return [`${file}.local`, file];
  return [`${file}.${mode}.local`, `${file}.local`, `${file}.${mode}`, file];
}
