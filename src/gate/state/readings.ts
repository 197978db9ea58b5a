// What each file does with its values, read when first needed, and the declarations that its names lead to.
import { extname } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { type CodeSymbol, type Declaration, type FileModel, isSymbol } from '../../contracts/code-model.js';
import {
  type Access,
  type InitialValue,
  marks,
  type StateReading,
  type StateSyntax,
} from '../../contracts/module-state.js';
import { componentExtensions } from '../../project/file-kinds.js';

/** A value that outlives a call: a variable at the top of a file, or a field that a class shares. */
export interface Variable {
  file: string;
  /** `registry`, or `Counter.total`. */
  name: string;
}

/** An access that starts at a variable. `members` are the steps from there. */
export interface VariableAccess {
  variable: Variable;
  members: string[];
  /** How the file spells the variable: `store`, or `db.store`. */
  spelling: string[];
}

const nothingRead: StateReading = { accesses: [], values: new Map() };
/** By model, which the index replaces when the file changes. */
const kept = new WeakMap<FileModel, WeakRef<StateReading>>();

export class Readings {
  private readonly held = new Map<string, StateReading>();

  constructor(
    readonly index: CodeIndex,
    private readonly language: string,
    private readonly syntax: StateSyntax,
  ) {}

  read(path: string): StateReading {
    const model = this.index.graph.file(path);
    if (model?.language !== this.language) return nothingRead;
    const reading =
      this.held.get(path) ?? kept.get(model)?.deref() ?? this.syntax.read(path, this.index.text(path) ?? '');
    if (!this.held.has(path)) kept.set(model, new WeakRef(reading));
    this.held.set(path, reading);
    return reading;
  }

  /** Those that run when the declaration is called. A class's methods are declarations of their own. */
  listAccesses(declaration: Declaration): Access[] {
    if (declaration.kind === 'class') return [];
    const { file, span } = declaration;
    return this.read(file).accesses.filter(({ at, depth }) => depth > 0 && at >= span.start && at < span.end);
  }

  findValue({ file, name }: Variable): InitialValue | undefined {
    return this.read(file).values.get(name);
  }

  /** The outermost function or method at this place. */
  findSymbolAt(file: string, at: number): CodeSymbol | undefined {
    const around = this.index.graph
      .file(file)
      ?.symbols.filter(({ kind, span }) => kind !== 'class' && span.start <= at && at < span.end);
    return around?.sort((a, b) => a.span.start - b.span.start)[0];
  }

  /** The project's function or class that these steps name. */
  findSymbol(file: string, path: string[] | undefined): CodeSymbol | undefined {
    const found = path?.length ? this.index.graph.lookup(file, path.join('.')) : undefined;
    return found && isSymbol(found) ? found : undefined;
  }

  findVariable(file: string, { path, at }: Access): VariableAccess | undefined {
    if (path[0] === marks.instance) return this.findSharedField(file, path, at);
    for (const [last, step] of path.entries()) {
      if (step === marks.item || step === marks.call || path[0]?.startsWith('#')) return undefined;
      const spelling = path.slice(0, last + 1);
      const members = path.slice(last + 1);
      const found = this.index.graph.lookup(file, spelling.join('.'));
      if (!found) continue;
      // Each instance of a Vue or Svelte component runs its script anew.
      if (componentExtensions.includes(extname(found.file))) return undefined;
      if (found.kind === 'variable')
        return { variable: { file: found.file, name: found.name }, members, spelling };
      const [field = marks.call, ...rest] = members;
      const name = `${found.name}.${field}`;
      const isMethod = rest[0] === marks.call || this.index.graph.symbol({ file: found.file, name });
      const isField = isSymbol(found) && field !== marks.call && !isMethod;
      return isField ? { variable: { file: found.file, name }, members: rest, spelling: [] } : undefined;
    }
    return undefined;
  }

  /** In Python, `self.items` is the class's own list unless the instance is given one. */
  private findSharedField(
    file: string,
    [, field, ...members]: string[],
    at: number,
  ): VariableAccess | undefined {
    const owner = this.findSymbolAt(file, at)?.parent;
    const { values } = this.read(file);
    const name = `${owner}.${field}`;
    const isShared = values.get(name)?.isContainer && !values.has(`${owner}.${marks.instance}.${field}`);
    return isShared ? { variable: { file, name }, members, spelling: [] } : undefined;
  }
}
