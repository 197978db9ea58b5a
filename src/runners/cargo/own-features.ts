/** The features with which the project's own command runs `cargo test`. */
import { posix } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { asStrings, asTable, pickValue, readToml } from '../../languages/parsed-data.js';
import { joinPath, listAncestors } from '../../languages/paths.js';
import { findToolCalls, optionValues, type ToolCall } from '../recipes/index.js';
import { splitWords, unknownValue } from '../recipes/recipe-file.js';
import type { FeatureChoice } from './driver/features.js';

type Aliases = Map<string, ToolCall>;

/** `cargo nextest run` takes the same flags, and so does `cargo hack test`. */
const testCommands = ['test', 't', 'nextest', 'hack'];

/** One for each `cargo test` that takes in this package. With none, plain `cargo test` is the own command. */
export function readFeatureChoices(project: Project, dir: string): FeatureChoice[] {
  const aliases = readAliases(project.root, dir);
  const keepTestCalls = (calls: ToolCall[]) =>
    calls.map((call) => expandAlias(call, aliases)).filter(runsTests);
  const written = keepTestCalls(findToolCalls(project, dir, ['cargo']));
  // Of several aliases, nothing tells which is the test command, but `cargo t` is the usual one.
  const shortestFirst = [...aliases].sort(([a], [b]) => a.length - b.length).map(([, call]) => call);
  const calls = written.length > 0 ? written : keepTestCalls(shortestFirst).slice(0, 1);
  return calls.filter((call) => takesPackage(project.root, dir, call)).map(toChoice);
}

/** The project's own, where the nearest wins. */
function readAliases(root: string, dir: string): Aliases {
  const aliases: Aliases = new Map();
  for (const folder of listAncestors(dir).toReversed()) {
    for (const file of ['.cargo/config.toml', '.cargo/config']) {
      for (const [name, value] of Object.entries(asTable(readToml(root, folder, file).alias))) {
        const args = typeof value === 'string' ? splitWords(value) : asStrings(value);
        // Cargo lets no alias replace a command of its own.
        if (name !== 'test') aliases.set(name, { folder, args });
      }
    }
  }
  return aliases;
}

/** Also drops a `+toolchain`, and what follows `--`, which is for the test programs. */
function expandAlias({ folder, args }: ToolCall, aliases: Aliases): ToolCall {
  const [command = '', ...rest] = args.filter((arg) => !arg.startsWith('+'));
  const expanded = [...(aliases.get(command)?.args ?? [command]), ...rest];
  const end = expanded.indexOf('--');
  return { folder, args: end < 0 ? expanded : expanded.slice(0, end) };
}

function runsTests({ args }: ToolCall): boolean {
  const isForThisMachine = optionValues(args, '--target').length === 0;
  const isOtherHack = args[0] === 'hack' && !args.includes('test');
  return testCommands.includes(args[0] ?? '') && isForThisMachine && !isOtherHack;
}

function takesPackage(root: string, dir: string, { folder, args }: ToolCall): boolean {
  const readPackageName = (place: string) =>
    asStrings(pickValue(readToml(root, place, 'Cargo.toml'), 'package', 'name'))[0];
  const name = readPackageName(dir) ?? '';
  const [manifest] = optionValues(args, '--manifest-path');
  const start = manifest ? joinPath(folder, posix.dirname(manifest)) : folder;
  const packages = optionValues(args, '-p', '--package');
  if (packages.length > 0) return packages.includes(name);
  if (!listAncestors(dir).includes(start) || optionValues(args, '--exclude').includes(name)) return false;
  // In a workspace that is no package itself, cargo takes every member.
  return start === dir || args.includes('--workspace') || args.includes('--all') || !readPackageName(start);
}

function toChoice({ args }: ToolCall): FeatureChoice {
  const named = optionValues(args, '--features', '-F').flatMap((list) =>
    list.split(/[\s,]+/).filter(Boolean),
  );
  const triesMany = args.includes('--each-feature') || args.includes('--feature-powerset');
  return {
    all: args.includes('--all-features'),
    defaults: !args.includes('--no-default-features'),
    named: named.filter((name) => !name.includes(unknownValue)),
    isComplete: !triesMany && !named.some((name) => name.includes(unknownValue)),
  };
}
