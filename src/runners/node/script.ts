import { basename } from 'node:path';
import picomatch from 'picomatch';
import { type ParseEntry, parse } from 'shell-quote';
import type { Manifest } from '../../languages/javascript/manifest.js';
import { isRuntime } from '../../languages/javascript/runtimes.js';
import { stringsOf, tableOf } from '../../languages/parsed-data.js';
import type { NodeRunner } from './contract.js';
import { findEnvFileFlags } from './env-wrapper.js';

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
const tools = ['ng', 'playwright'];

/** A command in the test script that starts a test runner. */
export interface Invocation {
  /** The name of a `NodeRunner`, or of one that Ghost cannot drive. */
  runner: string;
  /** What stands in for the runner's own program: `react-scripts`, `tsx`. */
  through?: string;
  args: string[];
  /** Given to `node` ahead of the runner's program. */
  nodeArgs: string[];
  env: Record<string, string>;
  /** The words ahead of the runner's program, such as `nyc --all`. */
  wrapper: string[];
  /** The arguments that the shell would expand. */
  unquotedGlobs: string[];
  /** The script that a person starts to get here. */
  script: string;
}

/** An invocation, before it is known which script leads to it. */
type Step = Omit<Invocation, 'script'>;

type Scripts = Record<string, unknown>;

interface Reading {
  scripts: Scripts;
  runners: NodeRunner[];
  /** The scripts that have been read, since they can call each other. */
  seen: Set<string>;
}

/** Those of `npm test` first, then those of the other scripts whose names start with `test`. */
export function readInvocations(manifest: Manifest, runners: NodeRunner[]): Invocation[] {
  const scripts = scriptsOf(manifest);
  const names = ['test', 'test:unit', ...Object.keys(scripts).filter((name) => name.startsWith('test'))];
  const reading = { scripts, runners, seen: new Set<string>() };
  return names.flatMap((script) => inScript(reading, script).map((step) => ({ ...step, script })));
}

/** The words of a test script, unless it is missing or npm's placeholder. */
export function testScriptWords(manifest: Manifest): string[] {
  const [script = ''] = stringsOf(scriptsOf(manifest).test);
  return /^(?:echo|exit|true)\b/.test(script) ? [] : commandsOf(script).flat();
}

/** With Deno's tasks, each of which is a command, or has one and depends on other tasks. */
function scriptsOf({ data, deno }: Manifest): Scripts {
  const tasks = Object.entries(tableOf(deno?.tasks)).map(([name, task]) => {
    const { command = task, dependencies } = tableOf(task);
    const before = stringsOf(dependencies).map((other) => `deno task ${other}`);
    return [name, [...before, ...stringsOf(command)].join(' && ')];
  });
  return { ...Object.fromEntries(tasks), ...tableOf(data.scripts) };
}

function inScript(reading: Reading, name: string): Step[] {
  const { scripts, seen } = reading;
  if (seen.has(name)) return [];
  seen.add(name);
  const exported: Record<string, string> = {};
  const [script = ''] = stringsOf(scripts[name]);
  const globs = entriesOf(script).flatMap((entry) =>
    typeof entry === 'object' && 'pattern' in entry ? [entry.pattern] : [],
  );
  return commandsOf(script).flatMap((words) => {
    if (words[0] === 'export') Object.assign(exported, variablesIn(words));
    return inCommand(reading, words, globs).map((found) => ({
      ...found,
      env: { ...exported, ...found.env },
    }));
  });
}

/** Whatever comes before the runner is a wrapper, such as cross-env, c8 or npx, that adds only variables. */
function inCommand(reading: Reading, words: string[], unquotedGlobs: string[]): Step[] {
  if (words[0] === 'echo') return [];
  const programs = words.map((word) =>
    basename(word)
      .replace(/\.[cm]?js$/, '')
      .replace(/^_mocha$/, 'mocha'),
  );
  for (const [index, program] of programs.entries()) {
    const [before, args] = [words.slice(0, index), words.slice(index + 1)];
    const env = variablesIn(before);
    const envFiles = findEnvFileFlags(before);
    const called = calledScripts(reading.scripts, program, args);
    if (called.length > 0) {
      const extra = args.includes('--') ? args.slice(args.indexOf('--') + 1) : [];
      return called
        .flatMap((name) => inScript(reading, name))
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
      const own = runner.invokedBy(program, args);
      if (own) return [{ ...found, ...own, runner: runner.name }];
    }
    if (foreignRunners.includes(program)) return [{ ...found, runner: program }];
    if (tools.includes(program) && args[0] === 'test')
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
  const calls = ['npm', 'yarn', 'pnpm'].includes(program) || (isRuntime(program) && explicit);
  const name = words[explicit ? 1 : 0];
  return calls && name && Object.hasOwn(scripts, name) ? [name] : [];
}

function variablesIn(words: string[]): Record<string, string> {
  const pairs = words.flatMap((word) => {
    const [, name, value = ''] = /^([A-Za-z_]\w*)=([^\0]*)$/.exec(word) ?? [];
    return name ? [[name, value.trim()]] : [];
  });
  return Object.fromEntries(pairs);
}

function entriesOf(script: string): ParseEntry[] {
  try {
    return parse(script.slice(0, 10_000));
  } catch {
    return [];
  }
}

function commandsOf(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const entry of entriesOf(script)) {
    if (typeof entry === 'string') commands.at(-1)?.push(entry);
    else if ('pattern' in entry) commands.at(-1)?.push(entry.pattern);
    else commands.push([]);
  }
  // In `2>&1`, the descriptor is no argument.
  return commands.map((words, index) =>
    index < commands.length - 1 && words.at(-1) === '2' && script.includes('2>') ? words.slice(0, -1) : words,
  );
}
