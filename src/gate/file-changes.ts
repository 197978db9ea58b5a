// Reads whether code can change what is on disk. A look at a path is harmless only in code that cannot.
import type { SourceContext } from '../analyse/source-context.js';
import { type CodeSymbol, type Declaration, isSymbol, type Use } from '../contracts/code-model.js';
import { needed } from '../contracts/language.js';
import type { Semantics } from '../contracts/values.js';
import { qualify } from '../graph/qualify.js';
import { splitWords } from '../graph/words.js';
import { buildSet } from '../languages/common/values/tables.js';

/** A declaration, or the path of a file for the code at its top. */
export type CodeUnit = Declaration | string;

interface Code {
  file: string;
  text: string;
  uses: Use[];
}

/** `anything` that the code names may run. Under `calls`, what it only defines or hands on does not. */
type Following = 'anything' | 'calls';

/** The first word of a library's function, as in `os.remove` and `numpy.save`. */
const changingVerbs = buildSet(
  `rm rmdir rmtree remove removedirs delete unlink write save move rename renames truncate mkdir mkdirp makedirs
   chmod lchmod chown lchown`,
);
/** `storage.delete(name)`, `this.fs.remove(path)` */
const changesStorage = /\w{0,40}(storage|\bfs|disk|file)\.(delete|remove|rm|move|save|put)\(/i;
/** `sqlite3.connect(":memory:")` opens no file. */
const inMemory = /\(["'`]:memory:/;
const standardStream = /\bstd(out|err)\./;
/** `store.purge`: the name before the dot, if it is one, and the member. */
const memberAccess = /([\w$]{0,80})\??\.(?=([A-Za-z_$#][\w$]*))/g;
/** Methods that run without being named, such as `__exit__` and `[Symbol.dispose]`. */
const implicitMethod = /^(__\w+__|@@\w+)$/;

export async function openFileChanges(context: SourceContext): Promise<FileChanges> {
  return new FileChanges(context, await needed(context.language.values?.()));
}

export function explainLook(look: string, change: string): string {
  return `${look}, in code that can change files (${change})`;
}

/** Each answer names the first way that was found, such as `shutil.rmtree in files.py`. */
export class FileChanges {
  /** The declarations of all the files that a test loads. */
  readonly loaded: Declaration[];
  private readonly known = new Map<CodeSymbol, string | undefined>();

  constructor(
    private readonly context: SourceContext,
    private readonly semantics: Semantics,
  ) {
    this.loaded = this.listLoaded(context.source.path);
  }

  /** It remembers its answers, since a search asks again with each input. */
  findFromSymbols(symbols: CodeSymbol[]): string | undefined {
    for (const symbol of symbols) {
      if (!this.known.has(symbol)) this.known.set(symbol, this.find([symbol], 'anything'));
      const change = this.known.get(symbol);
      if (change) return change;
    }
    return undefined;
  }

  find(starts: CodeUnit[], following: Following): string | undefined {
    const reached = new Set(starts);
    for (const unit of reached) {
      const code = this.read(unit, following);
      const change = this.findInCode(code);
      if (change) return `${change} in ${code.file}`;
      for (const next of this.listNext(unit, code, following)) reached.add(next);
    }
    return undefined;
  }

  private findInCode({ file, text, uses }: Code): string | undefined {
    const { graph } = this.context.index;
    const { changingName, changingCode } = this.semantics.fileAccess;
    for (const { path, local } of uses) {
      const written = path.join('.');
      if (local || graph.lookup(file, written) || standardStream.test(written)) continue;
      const name = qualify(graph, file, written);
      if (changingName.test(name) || this.semantics.findEffect(name) === 'shell') return written;
      const [verb = ''] = splitWords(name.slice(name.lastIndexOf('.') + 1));
      if (changingVerbs.has(verb) && this.isLibrary(file, path[0])) return written;
    }
    for (const pattern of [...changingCode, changesStorage]) {
      const [found] = pattern.exec(text) ?? [];
      if (found) return found.replace(/^\.|\(.*/g, '');
    }
    return undefined;
  }

  private listNext(unit: CodeUnit, code: Code, following: Following): Declaration[] {
    const { graph } = this.context.index;
    const { file, text, uses } = code;
    if (following === 'anything' && this.semantics.fileAccess.computedCalls.some((call) => call.test(text)))
      return this.listLoaded(file);
    const next = this.guessMethods(code);
    for (const { path, means, local, call } of uses) {
      const used =
        !local && (call || following === 'anything') && graph.lookup(file, means ?? path.join('.'));
      if (used) next.push(used);
    }
    if (typeof unit === 'string') return next;
    if (following === 'anything') next.push(...graph.uses(unit));
    const runsUnnamed = ({ parent, role, ownName }: CodeSymbol) =>
      parent === unit.name && (role === 'constructor' || implicitMethod.test(ownName));
    return [...next, ...(graph.file(file)?.symbols.filter(runsUnnamed) ?? [])];
  }

  /** A value of unknown class may be of any class that has the method, and `this` of any subclass. */
  private guessMethods({ file, text }: Code): Declaration[] {
    const { graph } = this.context.index;
    const onUnknown = new Set<string | undefined>();
    const onThis = new Set<string | undefined>();
    for (const [, receiver, member] of text.matchAll(memberAccess)) {
      if (receiver === 'this' || receiver === 'self') onThis.add(member);
      else if (!this.isLibrary(file, receiver)) onUnknown.add(member);
    }
    return this.loaded.filter(isSymbol).filter(({ file, name, parent, ownName }) => {
      if (name === ownName) return false;
      if (onUnknown.has(ownName)) return true;
      return onThis.has(ownName) && Boolean(graph.symbol({ file, name: parent ?? '' })?.bases?.length);
    });
  }

  /** Whether an import from outside the project binds the name. */
  private isLibrary(file: string, name: string | undefined): boolean {
    const { graph } = this.context.index;
    const imported = graph
      .file(file)
      ?.imports.find(({ bindings }) => bindings.some(({ local }) => local === name));
    return imported !== undefined && !graph.resolveImport(file, imported.specifier);
  }

  private listLoaded(file: string): Declaration[] {
    const { graph } = this.context.index;
    const models = [file, ...graph.dependencies(file)].flatMap((path) => graph.file(path) ?? []);
    return models
      .filter(({ test }) => !test)
      .flatMap(({ symbols, definitions }) => [...symbols, ...definitions]);
  }

  /** The unit's own lines: without a class's methods, and at the top of a file without its functions and main block. */
  private read(unit: CodeUnit, following: Following): Code {
    const { index } = this.context;
    const file = typeof unit === 'string' ? unit : unit.file;
    const { symbols = [], definitions = [], uses = [] } = index.graph.file(file) ?? {};
    const lines = (index.text(file) ?? '').split('\n');
    const keep = (first: number, last: number, all: Use[], skipped: { line: number; endLine: number }[]) => {
      const isKept = (at: number) => !skipped.some(({ line, endLine }) => at >= line && at <= endLine);
      const kept = lines.slice(first - 1, last).filter((_, offset) => isKept(first + offset));
      const onDisk = all.filter(({ line }) => isKept(line) && !inMemory.test(lines[line - 1] ?? ''));
      return { file, text: kept.join('\n'), uses: onDisk };
    };
    if (typeof unit === 'string') {
      const skipped = [...symbols.map(({ span }) => span), ...this.findMainBlocks(lines)];
      return keep(1, lines.length, [...uses, ...definitions.flatMap((one) => one.uses)], skipped);
    }
    const skipsInner = unit.kind === 'class' || following === 'calls';
    const inner = symbols.filter(({ parent }) => skipsInner && parent === unit.name).map(({ span }) => span);
    return keep(unit.span.line, unit.span.endLine, unit.uses, inner);
  }

  private findMainBlocks(lines: string[]): { line: number; endLine: number }[] {
    const blocks = [];
    for (const [at, text] of lines.entries()) {
      if (!this.semantics.fileAccess.mainGuard.test(text)) continue;
      const next = lines.findIndex((later, place) => place > at && /^\w/.test(later));
      blocks.push({ line: at + 1, endLine: next < 0 ? lines.length : next });
    }
    return blocks;
  }
}
