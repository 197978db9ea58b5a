/** Finds how a project's own test command calls a tool, such as `cargo`, by reading alone. */
import { basename } from 'node:path';
import { parse } from 'shell-quote';
import type { Project } from '../../contracts/project.js';
import { readText } from '../../languages/package-files.js';
import { joinPath, listAncestors } from '../../languages/paths.js';
import { readJustfile } from './justfile.js';
import { readMakefile } from './makefile.js';
import { type Recipes, unknownValue } from './recipe-file.js';

export interface ToolCall {
  /** The project's folder in which the command starts. */
  folder: string;
  /** What follows the tool's name. */
  args: string[];
}

const taskRunners = new Map([
  ['make', { names: ['GNUmakefile', 'makefile', 'Makefile'], read: readMakefile }],
  ['just', { names: ['justfile', 'Justfile', '.justfile'], read: readJustfile }],
]);

/** From `[tests] command`, or else from the nearest `test` recipe, at or above `dir`, that calls one of `tools`. */
export function findToolCalls({ root, config }: Project, dir: string, tools: string[]): ToolCall[] {
  const candidates = listAncestors(dir).flatMap((folder) =>
    [...taskRunners.keys()].map((runner) => ({ folder, line: `${runner} test` })),
  );
  if (config.tests.command) candidates.unshift({ folder: '', line: config.tests.command });
  for (const { folder, line } of candidates) {
    const calls = new RecipeReader(root, tools).readLine(line, folder);
    if (calls.length > 0) return calls;
  }
  return [];
}

/** The values of an option, written as `--name value` or as `--name=value`. */
export function optionValues(args: string[], ...names: string[]): string[] {
  return args.flatMap((arg, at) => {
    if (names.includes(arg)) return args[at + 1] ?? [];
    const name = names.find((one) => arg.startsWith(`${one}=`));
    return name ? arg.slice(name.length + 1) : [];
  });
}

/** Follows commands into the recipes that they start. */
class RecipeReader {
  /** Recipes can start each other. */
  private readonly seen = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly tools: string[],
  ) {}

  readLine(line: string, start: string): ToolCall[] {
    const calls: ToolCall[] = [];
    let folder = start;
    for (const words of splitCommands(line)) {
      if (words[0] === 'cd') folder = joinPath(folder, words[1] ?? '');
      else if (words[0] !== 'echo') calls.push(...this.readCommand(words, folder));
    }
    return calls;
  }

  /** Whatever comes before the program is a wrapper or a variable. */
  private readCommand(words: string[], folder: string): ToolCall[] {
    for (const [at, word] of words.entries()) {
      const program = basename(word);
      const args = words.slice(at + 1);
      if (this.tools.includes(program)) return [{ folder, args }];
      if (!taskRunners.has(program)) continue;
      const inner = joinPath(folder, optionValues(args, '-C', '--directory')[0] ?? '');
      const recipes = this.readRecipes(program, inner);
      return args.flatMap((name) => this.readRecipe(recipes, name, `${program} ${inner}`, inner));
    }
    return [];
  }

  private readRecipes(runner: string, folder: string): Recipes {
    const { names = [], read } = taskRunners.get(runner) ?? {};
    const text = names.map((name) => readText(this.root, folder, name)).find(Boolean);
    return text && read && !folder.startsWith('..') ? read(text) : new Map();
  }

  private readRecipe(recipes: Recipes, name: string, file: string, folder: string): ToolCall[] {
    const recipe = recipes.get(name);
    if (!recipe || this.seen.has(`${file} ${name}`)) return [];
    this.seen.add(`${file} ${name}`);
    return [
      ...recipe.needs.flatMap((other) => this.readRecipe(recipes, other, file, folder)),
      // `@` and `-` say how to run a line, and are no part of it.
      ...recipe.lines.flatMap((line) => this.readLine(line.replace(/^[\s@+-]+/, ''), folder)),
    ];
  }
}

/** The words of each command in a line of shell. */
function splitCommands(line: string): string[][] {
  let words: string[] = [];
  const commands = [words];
  try {
    for (const entry of parse(line, () => unknownValue)) {
      if (typeof entry === 'string') words.push(entry);
      else if ('pattern' in entry) words.push(entry.pattern);
      else {
        words = [];
        commands.push(words);
      }
    }
  } catch {
    return [];
  }
  return commands;
}
