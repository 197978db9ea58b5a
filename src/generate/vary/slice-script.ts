// Cuts a test down to one value that it looks at, and the statements which that value needs.
import type { Call } from '../../contracts/cases.js';
import type { ScriptLine, ScriptSyntax, TestScript } from '../../contracts/test-scripts.js';
import { followUses, type Names, selectImports } from '../../languages/common/tests/names.js';

interface Statement extends Names {
  code: string;
}

export interface ScriptCall extends Call {
  isAsserted: boolean;
}

const mostRows = 60;
const longestCall = 3000;

export class ScriptSlicer {
  private readonly names = new Map<string, Names>();

  /** `rate` says how much a piece of code has to do with the edit. */
  constructor(
    private readonly syntax: ScriptSyntax,
    private readonly rate: (code: string) => number,
  ) {}

  /** Each value with each row of the test's table, so that the first few calls differ in both. Some give nothing. */
  *listCalls(script: TestScript): Generator<ScriptCall | undefined> {
    const values = [...script.lines.entries()].filter(([, { kind }]) => kind === 'value');
    const rows = this.rankRows(script.lines);
    for (let turn = 0; turn < rows.length; turn++) {
      for (const [count, [at]] of values.entries())
        yield this.slice(script, at, rows[(turn + count) % rows.length] ?? 0);
    }
  }

  private rankRows(lines: ScriptLine[]): number[] {
    const tables = lines.flatMap((line) =>
      line.kind === 'statement' && line.rows.length > 1 ? [line.rows] : [],
    );
    const count = Math.max(1, ...tables.map(({ length }) => length));
    const rates = Array.from({ length: count }, (_, row) =>
      this.rate(tables.map((rows) => pickRow(rows, row)).join()),
    );
    return [...rates.keys()].sort((one, other) => (rates[other] ?? 0) - (rates[one] ?? 0)).slice(0, mostRows);
  }

  private slice(
    { lines, imports, unavailable }: TestScript,
    at: number,
    row: number,
  ): ScriptCall | undefined {
    const value = lines[at];
    if (value?.kind !== 'value') return undefined;
    const before = lines
      .slice(0, at)
      .flatMap((line) => (line.kind === 'statement' ? this.read(pickRow(line.rows, row)) : []));
    const declared = new Set(before.flatMap(({ binds }) => binds));
    const isMissing = (name: string) => unavailable.includes(name) && !declared.has(name);
    const last = this.read(`(${value.expression})`);
    const statements = chooseStatements(before, last.uses, isMissing);
    const uses = [...statements, last].flatMap((statement) => statement.uses);
    const own = new Set(statements.flatMap(({ binds }) => binds));
    const used = selectImports(
      uses.filter((name) => !own.has(name)),
      imports,
    );
    const length = [...statements, last].reduce((sum, { code }) => sum + code.length, 0);
    if (used.length === 0 || uses.some(isMissing) || length > longestCall) return undefined;
    const pieces = this.inlineVariables([...statements, last]);
    const expression = (pieces.pop() ?? '').slice(1, -1);
    return { imports: used, setup: pieces, expression, isAsserted: value.isAsserted };
  }

  /** `p = parse('a'); p.tokens` becomes `parse('a').tokens`. An error is then the value's, and not the set-up's. */
  private inlineVariables(given: Statement[]): string[] {
    const statements = [...given];
    for (let at = statements.length - 2; at >= 0; at--) {
      const statement = statements[at] as Statement;
      const [name = ''] = statement.binds;
      const later = statements.slice(at + 1);
      const mentions = later.flatMap((one) => one.uses.filter((used) => used === name).map(() => one));
      const [user] = mentions;
      if (!user || mentions.length > 1 || later.some(({ binds }) => binds.includes(name))) continue;
      const keepsOrder = statement.uses.length === 0 || user === later[0];
      const variable = keepsOrder && this.syntax.readVariable(statement.code);
      // The later lines of a text would be indented with the block that it goes into.
      if (!variable || (variable.value.includes('\n') && user.code.includes('\n'))) continue;
      statements[statements.indexOf(user)] = this.read(
        this.syntax.substitute(user.code, name, variable.value),
      );
      statements.splice(at, 1);
    }
    return statements.map(({ code }) => code);
  }

  private read(code: string): Statement {
    const names = this.names.get(code) ?? this.syntax.readNames(code);
    this.names.set(code, names);
    return { code, ...names };
  }
}

function pickRow(rows: string[], row: number): string {
  return rows[row % rows.length] ?? '';
}

/**
 * Going backwards, those that give a needed variable its value, and those that may change it. The result need not do
 * what the test did: any program will serve to compare two versions.
 */
function chooseStatements(
  all: Statement[],
  uses: string[],
  isMissing: (name: string) => boolean,
): Statement[] {
  const declared = new Set(all.flatMap(({ binds }) => binds));
  const needed = new Set(uses);
  const chosen = new Set<Statement>();
  for (const statement of all.toReversed()) {
    const { code, binds } = statement;
    // A decorator may register what it decorates, as `@app.route` does.
    const acts = (binds.length === 0 || code.startsWith('@')) && !statement.uses.some(isMissing);
    const mayChange = acts && statement.uses.some((name) => needed.has(name) && declared.has(name));
    if (!mayChange && !binds.some((name) => needed.has(name))) continue;
    chosen.add(statement);
    for (const name of binds) needed.delete(name);
    for (const name of statement.uses) needed.add(name);
  }
  // A function may use what is declared below it.
  const bound = new Set([...chosen].flatMap(({ binds }) => binds));
  const others = all.filter(({ binds }) => !binds.some((name) => bound.has(name)));
  const { pieces } = followUses([...needed], others);
  return all.filter((statement) => chosen.has(statement) || pieces.includes(statement));
}
