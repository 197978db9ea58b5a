/** Signs that code reaches other code by no import that the graph can follow. */

/** `import(name)`, `require('./pages/' + name)` and the like, but not `require('./cart')`. */
const computedImport =
  /(?<![\w.$])(?:import|require)\(\s*(?!\s|\)|\/\*|(['"])[^'"\n]*\1\s*[,)]|`[^`$\n]*`\s*[,)])/;
const loadsMany = /import\.meta\.glob|require\.context|autoload/i;
const startsNode = /process\.execPath|\bfork\(|new Worker\(/;
const startsProgram = /child_process|\bexeca\b/;

export function loadsByName(text: string, isTest: boolean): boolean {
  if (isTest && startsProgram.test(text)) return true;
  return [computedImport, loadsMany, startsNode].some((sign) => sign.test(text));
}
