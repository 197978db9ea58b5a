// Follows what modules read on import into the constants that a symbol uses. A run shows the read, and the graph who uses it.
import type { CodeIndex } from '../../analyse/code-index.js';
import { type CodeSymbol, type Declaration, isSymbol, type Use } from '../../contracts/code-model.js';
import type { Read } from '../../contracts/reads.js';
import { listTransitiveUses } from '../../graph/callees.js';

export interface StoredRead {
  read: Read;
  /** The file whose code uses the value, and the dotted name that it uses. No name where a test could replace none. */
  file: string;
  name?: string;
}

/** The function in `pool = make(…)` or `const pool = new pg.Pool(…)`, unless it is given a variable's name. */
const maker = /^[^=]*=\s*(?:await |new )?(\w+)[\w.]*\((?!\s*['"][A-Z_\d]+['"])/;
/** What these make is a value, though code calls its methods. */
const makesValues = /^(os|re|json|pathlib|datetime|decimal|random|(node:)?(path|url)|zod|dayjs|moment)$/;
/** `rate` in `rate: 1`, `"rate": 1`, `self.rate = 1` and `f(rate=1)`. */
const keyBefore = /(\w+)['"]?\??:|(?:self|this)\.(\w+) =|(\w+)=/g;
/** Flask's `app.config["RATE"]` and `app.config.get("RATE")`. */
const configKey = /\bconfig(?:\[|\.get\()['"](\w+)['"]/g;
/** `os.environ` in `len(os.environ)` and `os.environ.keys()`, but not in `os.environ["A"]` or `process.env.A`. */
const wholeEnvironment = /\b(?:environ|env)\b(?!\[|\??\.(?!(?:keys|items|values|copy|toObject)\())/;
/** Splits a file into its top-level statements. */
const statementStart = /\n(?=[^\s})\]])(?!else|elif|except|finally)/;

export class StoredReads {
  constructor(
    private readonly index: CodeIndex,
    private readonly stored: Read[],
  ) {}

  /** Those that the symbol uses, or any function that it calls. */
  findUsed(symbol: CodeSymbol): StoredRead[] {
    if (this.stored.length === 0) return [];
    const found: StoredRead[] = [];
    for (const user of listTransitiveUses(this.index.graph, symbol).filter(isSymbol)) {
      const { file } = user;
      if (user.kind === 'class') continue;
      for (const use of user.uses) {
        const name = (use.call ? use.path.slice(0, -1) : use.path).join('.');
        for (const read of this.followUse(user, use, undefined, new Set())) found.push({ read, file, name });
      }
      const inDefaults = this.stored.filter((read) => read.file === file && spells(user.signature, read));
      const keys = Array.from(this.readText(user).matchAll(configKey), ([, key = '']) => key);
      for (const read of [...inDefaults, ...keys.flatMap((key) => this.findBehindSetting(key))])
        found.push({ read, file });
    }
    return found;
  }

  /** Those that decide a framework's setting, which some module or class assigns by this name. */
  findBehindSetting(name: string): Read[] {
    return [...new Set(this.stored.map(({ file }) => file))].flatMap((path) => {
      const { definitions = [], symbols = [] } = this.index.graph.file(path) ?? {};
      const variables = definitions.filter((one) => one.name === name);
      const classes = symbols.filter(({ kind }) => kind === 'class');
      return [
        ...variables.flatMap((one) => this.findHeld(one, [], path, new Set())),
        ...classes.flatMap((one) => this.findHeld(one, [name], path, new Set())),
      ];
    });
  }

  /** `importing` is the module whose import runs the user, if one does. */
  private followUse(
    user: Declaration,
    use: Use,
    importing: string | undefined,
    seen: Set<Declaration>,
  ): Read[] {
    if (use.local) return [];
    const path = use.means?.split('.') ?? use.path;
    for (let length = 1; length <= path.length; length++) {
      const used = this.index.graph.lookup(user.file, path.slice(0, length).join('.'));
      if (!used) continue;
      const members = path.slice(length);
      if (used.kind === 'variable') {
        if (use.call && this.isMadeByLibrary(used)) return [];
        return this.findHeld(used, use.call ? members.slice(0, -1) : members, used.file, seen);
      }
      if (used.kind === 'class' && !use.call && members.length > 0)
        return this.findHeld(used, members, used.file, seen);
      if (!importing || !isSymbol(used)) return [];
      return this.findHeld(used, [], importing, seen);
    }
    return [];
  }

  /** What goes into a declaration's value, or into these members of it. */
  private findHeld(
    holder: Declaration,
    members: string[],
    importing: string,
    seen: Set<Declaration>,
  ): Read[] {
    if (seen.has(holder)) return [];
    const within = new Set([...seen, holder]);
    const lines = this.readText(holder).split('\n');
    const feeds = (at: number) => feedsMembers(holder, lines, at, members);
    const candidates = this.stored.filter(({ file }) => file === importing);
    const own = candidates.filter((read) => lines.some((line, at) => spells(line, read) && feeds(at)));
    const assigned = isSymbol(holder) ? [] : candidates.filter((read) => this.isAssignedAfter(holder, read));
    const uses = holder.uses.filter(({ line }) => feeds(line - holder.span.line));
    const through =
      within.size > 6 ? [] : uses.flatMap((use) => this.followUse(holder, use, importing, within));
    return [...new Set([...own, ...assigned, ...through])];
  }

  /** As in `if os.getenv("FAST"):` with `DELAY = 0` below it. */
  private isAssignedAfter({ file, name }: Declaration, read: Read): boolean {
    const statements = (this.index.text(file) ?? '').split(statementStart);
    return statements.some(
      (code) => /^(if|try|switch|match)\b/.test(code) && spells(code, read) && code.includes(` ${name} = `),
    );
  }

  /** A client, a pool, a logger or an application: what a library does with a variable is the library's read. */
  private isMadeByLibrary(variable: Declaration): boolean {
    const { graph } = this.index;
    const local = maker.exec(this.readText(variable))?.[1];
    const imports = graph.file(variable.file)?.imports ?? [];
    const from = imports.find(({ bindings }) => bindings.some((one) => one.local === local))?.specifier;
    return from !== undefined && !makesValues.test(from) && !graph.resolveImport(variable.file, from);
  }

  private readText({ file, span }: Declaration): string {
    return this.index.text(file)?.slice(span.start, span.end) ?? '';
  }
}

function spells(code: string, { kind, name }: Read): boolean {
  if (kind === 'variable') return code.split(/\W+/).includes(name);
  if (kind === 'environment')
    return code.includes(name) && wholeEnvironment.test(code.slice(code.indexOf(name)));
  return code.includes(name.replace(/.*\./, ''));
}

/** Whether a line of a declaration can decide these members of it. One that stands under no key can decide any. */
function feedsMembers(holder: Declaration, lines: string[], at: number, members: string[]): boolean {
  if (members.length === 0) return true;
  const keys: string[] = [];
  let margin = Number.POSITIVE_INFINITY;
  for (const line of lines.slice(0, at + 1).reverse()) {
    const indent = line.search(/\S/);
    if (indent < 0 || indent >= margin) continue;
    margin = indent;
    for (const match of line.matchAll(keyBefore)) keys.push(match.slice(1).join(''));
    if (holder.kind === 'class') keys.push(...line.trim().split(/\W/, 1));
  }
  return keys.length === 0 || keys.some((key) => members.includes(key));
}
