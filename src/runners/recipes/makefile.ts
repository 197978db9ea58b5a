/** Reads the targets of a Makefile. */
import {
  type BuildRecipe,
  declareRecipe,
  logicalLines,
  type Recipes,
  splitWords,
  unknownValue,
} from './recipe-file.js';

/** `export FLAGS += --all-features` */
const assignment = /^(?:(?:export|override)\s+)?([\w.-]+)\s*([:?+!]*)=\s*(.*)/;
/** `test check: build` */
const rule = /^([^:=]+)::?(?!=)([^;]*)(?:;(.*))?/;
/** The innermost `$(NAME)`, `${NAME}` or `$(function …)`. */
const reference = /(?<!\$)\$(?:\(([^()]*)\)|\{([^{}]*)\})/g;
/** Variables can refer to each other without end. */
const maxExpansions = 10;
const longestLine = 10_000;

export function readMakefile(text: string): Recipes {
  const lines = logicalLines(text);
  const variables = readVariables(lines);
  const recipes: Recipes = new Map();
  let current: BuildRecipe[] = [];
  for (const line of lines) {
    if (line.startsWith('\t')) {
      for (const recipe of current) recipe.lines.push(expand(line, variables));
      continue;
    }
    const [, targets, needs = '', inline] = rule.exec(expand(withoutComment(line), variables)) ?? [];
    if (!targets) continue;
    current = splitWords(targets).map((name) => declareRecipe(recipes, name, splitWords(needs)));
    if (inline) for (const recipe of current) recipe.lines.push(inline);
  }
  return recipes;
}

function readVariables(lines: string[]): Map<string, string> {
  const variables = new Map([['MAKE', 'make']]);
  let conditions = 0;
  for (const line of lines) {
    const statement = withoutComment(line).trim();
    if (/^ifn?(eq|def)\b/.test(statement)) conditions++;
    if (/^endif\b/.test(statement)) conditions--;
    const [, name, operator, written = ''] = assignment.exec(statement) ?? [];
    if (!name || (line.startsWith('\t') && conditions === 0)) continue;
    const value = conditions > 0 || operator === '!' ? unknownValue : written;
    if (operator === '+') variables.set(name, `${variables.get(name) ?? ''} ${value}`);
    else if (operator?.startsWith(':')) variables.set(name, expand(value, variables));
    else if (operator !== '?' || !variables.has(name)) variables.set(name, value);
  }
  return variables;
}

/** As in make, a variable that is not set is empty. */
function expand(text: string, variables: Map<string, string>): string {
  let expanded = text;
  for (let turn = 0; turn < maxExpansions; turn++) {
    expanded = expanded.slice(0, longestLine).replace(reference, (_, round, curly) => {
      const name: string = round ?? curly;
      return /^[\w.-]+$/.test(name) ? (variables.get(name) ?? '') : unknownValue;
    });
  }
  return expanded.replaceAll('$$', '$');
}

const withoutComment = (line: string): string => line.split('#')[0] ?? '';
