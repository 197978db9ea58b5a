/** Reads the recipes of a justfile. */
import { type BuildRecipe, declareRecipe, logicalLines, type Recipes, unknownValue } from './recipe-file.js';

/** `export flags := "--all-features"` */
const assignment = /^(?:export\s+)?([\w-]+)\s*:=\s*(.*)/;
/** `test features="full" *args: build` */
const heading = /^@?([\w-]+)((?:[^:"']|"[^"]*"|'[^']*')*):(?!=)([^#]*)/;
/** `features="full"` or `*args` */
const parameter = /([\w-]+)(?:=("[^"]*"|'[^']*'|\S+))?/g;
/** `"text"` or `'text'`, and then at most a comment. */
const literal = /^(["'])([^"']*)\1\s*(?:#.*)?$/;

export function readJustfile(text: string): Recipes {
  const lines = logicalLines(text);
  const globals = new Map<string, string>();
  for (const line of lines) {
    const [, name, value = ''] = assignment.exec(line) ?? [];
    if (name) globals.set(name, evaluate(value));
  }
  const recipes: Recipes = new Map();
  let current: BuildRecipe | undefined;
  let variables = globals;
  for (const line of lines) {
    if (/^\s/.test(line)) current?.lines.push(expand(line, variables));
    const [, name, parameters = '', needs = ''] = heading.exec(line) ?? [];
    if (!name) continue;
    current = declareRecipe(recipes, name, needs.match(/[\w-]+/g) ?? []);
    variables = new Map(globals);
    for (const [, key = '', fallback = '""'] of parameters.matchAll(parameter))
      variables.set(key, evaluate(fallback));
  }
  return recipes;
}

function evaluate(expression: string): string {
  return literal.exec(expression)?.[2] ?? unknownValue;
}

function expand(line: string, variables: Map<string, string>): string {
  return line.replace(/\{\{(.*?)\}\}/g, (_, name: string) => variables.get(name.trim()) ?? unknownValue);
}
