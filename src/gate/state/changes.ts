// Tells whether an access changes a value: itself, by a method of the project's, or through a function that it is passed to.
import type { CodeSymbol } from '../../contracts/code-model.js';
import { type Access, type InitialValue, marks } from '../../contracts/module-state.js';
import type { Readings, VariableAccess } from './readings.js';

export type Change = NonNullable<Access['change']>;

/** On a library's object most names of mutators mean something else: `api.delete(url)`, `session.add(row)`. */
const onlyOfLists = /^(push|unshift|splice|append)$/;
const deepestCall = 4;

export class Changes {
  constructor(private readonly readings: Readings) {}

  /** Nothing if the access only reads. */
  find(file: string, access: Access, { variable, members }: VariableAccess): Change | undefined {
    if (access.path[0] === marks.instance && members.length === 0) return undefined;
    const value = this.readings.findValue(variable);
    // What a compiled pattern gives is the caller's own to change.
    if (members.length > 0 && value?.code.startsWith('re.compile(')) return undefined;
    const maker = this.findMaker(variable);
    if (maker && this.isChangedByCall(maker, members, 0)) return 'mutates';
    if (this.isChangedByCallee(file, access, 0)) return 'mutates';
    if (!access.change || isLibraryCall(access, value)) return undefined;
    // What is made on first use is no cache if it goes on changing.
    const made = access.change === 'fills' ? this.readings.findSymbol(file, access.maker) : undefined;
    return made?.kind === 'class' && members.length === 0 && this.hasChangingMethod(made)
      ? 'assigns'
      : access.change;
  }

  private findMaker(variable: VariableAccess['variable']): CodeSymbol | undefined {
    return this.readings.findSymbol(variable.file, this.readings.findValue(variable)?.maker);
  }

  /** Whether these steps call something that changes what the class or the function has made. */
  private isChangedByCall(maker: CodeSymbol, members: string[], depth: number): boolean {
    if (!members.includes(marks.call) || depth > deepestCall) return false;
    if (maker.kind !== 'class')
      return this.readings
        .listAccesses(maker)
        .some(({ path, change }) => path[0] === marks.closure && isLasting(change));
    const [name = '', next] = members;
    const method = this.readings.findSymbol(maker.file, [maker.name, name]);
    if (method) return next === marks.call && this.changesInstance(maker, method, depth);
    const inner = this.findMaker({ file: maker.file, name: nameField(maker, name) });
    return inner !== undefined && this.isChangedByCall(inner, members.slice(1), depth + 1);
  }

  private changesInstance(owner: CodeSymbol, method: CodeSymbol, depth: number): boolean {
    return this.readings.listAccesses(method).some((access) => {
      const [start, ...members] = access.path;
      if (start !== marks.instance) return false;
      if (!isLasting(access.change)) return this.isChangedByCall(owner, members, depth + 1);
      const name = [method.parent, marks.instance, members[0]].join('.');
      const value = this.readings.findValue({ file: method.file, name });
      // A field of unknown origin is most often a collaborator that the constructor was given.
      return !isMethodCall(access) || value?.isContainer || onlyOfLists.test(members.at(-1) ?? '');
    });
  }

  private hasChangingMethod(owner: CodeSymbol): boolean {
    const symbols = this.readings.index.graph.file(owner.file)?.symbols ?? [];
    return symbols.some(
      (one) => one.parent === owner.name && one.role === 'instance' && this.changesInstance(owner, one, 0),
    );
  }

  private isChangedByCallee(file: string, { passedTo }: Access, depth: number): boolean {
    const callee = depth < deepestCall ? this.readings.findSymbol(file, passedTo?.callee) : undefined;
    if (!callee || !passedTo) return false;
    return this.readings.listAccesses(callee).some((access) => {
      if (access.path[0] !== marks.parameter(passedTo.position)) return false;
      return isLasting(access.change) || this.isChangedByCallee(callee.file, access, depth + 1);
    });
  }
}

function nameField(owner: CodeSymbol, field: string): string {
  return [owner.name, marks.instance, field].join('.');
}

function isLasting(change: Change | undefined): boolean {
  return change !== undefined && change !== 'fills';
}

/** As opposed to an assignment or a deletion. */
function isMethodCall({ change, path }: Access): boolean {
  return change !== 'assigns' && path.at(-1) !== marks.item;
}

function isLibraryCall(access: Access, value: InitialValue | undefined): boolean {
  return value?.maker !== undefined && isMethodCall(access) && !onlyOfLists.test(access.path.at(-1) ?? '');
}
