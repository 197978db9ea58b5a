// Finds the mutable state that a test can meet: the variables that its code uses, and that some function changes.
import { type CodeSymbol, type Declaration, isSymbol } from '../../contracts/code-model.js';
import { type Access, marks } from '../../contracts/module-state.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { groupBy } from '../../project/collections.js';
import { type Change, Changes } from './changes.js';
import type { Readings, Variable, VariableAccess } from './readings.js';

export interface MetState extends Variable {
  /** The test's code can change it, and not only read it. */
  isChanged: boolean;
  /** The files that use it under a name of their own, which an import gave them. */
  importers: Variable[];
}

/** One access to a variable, from a function. */
interface Touch extends VariableAccess {
  file: string;
  user: Declaration | undefined;
  change: Change | undefined;
}

/** How many other files are searched for what changes a variable, and for what calls that. */
const mostFiles = 30;

export class StateFinder {
  private readonly changes: Changes;
  private readonly touches = new Map<Declaration, Touch[]>();
  private readonly changers = new Map<string, Touch[]>();

  constructor(private readonly readings: Readings) {
    this.changes = new Changes(readings);
  }

  /** `symbols` are those that the test calls. Constants and caches are left out. */
  find(symbols: CodeSymbol[]): MetState[] {
    const touches = this.listReached(symbols).flatMap((user) => this.listTouches(user));
    return [...groupBy(touches, ({ variable }) => identify(variable)).values()].flatMap((own) => {
      const variable = own[0]?.variable;
      if (!variable || !this.isMutable(variable, own)) return [];
      const importers = own
        .filter(({ file, spelling }) => file !== variable.file && spelling.length === 1)
        .map(({ file, spelling }) => ({ file, name: spelling.join('.') }));
      const distinct = new Map(importers.map((one) => [identify(one), one]));
      return { ...variable, isChanged: own.some(({ change }) => change), importers: [...distinct.values()] };
    });
  }

  private isMutable(variable: Variable, own: Touch[]): boolean {
    const changers = [...own.filter(({ change }) => change), ...this.listChangers(variable)];
    if (changers.length === 0) return false;
    const fillers = new Set(changers.filter(({ change }) => change === 'fills').map(({ user }) => user));
    // A cache gives the same answer full or empty, but only to the function that fills it.
    if (fillers.size > 0 && changers.every(({ change }) => change === 'fills' || change === 'clears'))
      return !own.every(({ user }) => fillers.has(user));
    if (own.some(({ change }) => change)) return true;
    return changers.some(
      (changer) =>
        own.some(({ members }) => overlap(members, changer.members)) && !this.runsOnlyOnLoad(changer.user),
    );
  }

  /** Making an instance runs its constructor, which nothing names. */
  private listReached(symbols: CodeSymbol[]): Declaration[] {
    const { graph } = this.readings.index;
    const listUses = (start: Declaration) => listTransitiveUses(graph, start);
    const named = new Set(symbols.flatMap(listUses));
    const constructors = [...named].flatMap(({ file, name, kind }) => {
      const others = kind === 'class' ? (graph.file(file)?.symbols ?? []) : [];
      return others.filter(({ parent, role }) => parent === name && role === 'constructor');
    });
    return [...new Set([...named, ...constructors.flatMap(listUses)])];
  }

  private listTouches(user: Declaration): Touch[] {
    const touches =
      this.touches.get(user) ??
      this.readings.listAccesses(user).flatMap((access) => this.toTouch(user.file, access, user) ?? []);
    this.touches.set(user, touches);
    return touches;
  }

  private toTouch(file: string, access: Access, user: Declaration | undefined): Touch | undefined {
    const found = this.readings.findVariable(file, access);
    return found && { ...found, file, user, change: this.changes.find(file, access, found) };
  }

  private listChangers(variable: Variable): Touch[] {
    const known = this.changers.get(identify(variable));
    if (known) return known;
    const changers = this.listUsingFiles(variable).flatMap((file) =>
      this.readings.read(file).accesses.flatMap((access) => {
        const mayChange = access.change || access.passedTo || access.path.includes(marks.call);
        if (access.depth === 0 || !mayChange) return [];
        const touch = this.toTouch(file, access, undefined);
        if (!touch?.change || identify(touch.variable) !== identify(variable)) return [];
        return { ...touch, user: this.readings.findSymbolAt(file, access.at) };
      }),
    );
    this.changers.set(identify(variable), changers);
    return changers;
  }

  /** Tests are left out: one that sets a value puts it back, or the run with the neighbours shows that it does not. */
  private listUsingFiles(variable: Variable): string[] {
    const { index } = this.readings;
    const value = this.readings.findValue(variable);
    if (!value?.isContainer && !value?.maker) return [variable.file];
    const [name = ''] = variable.name.split('.');
    const others = index.graph.dependents(variable.file).filter((path) => !index.graph.file(path)?.test);
    const mentioning = others.slice(0, mostFiles * 10).filter((path) => index.text(path)?.includes(name));
    return [variable.file, ...mentioning.slice(0, mostFiles)];
  }

  /** A table that decorators or calls at the top of files fill is a constant once they have loaded. */
  private runsOnlyOnLoad(changer: Declaration | undefined): boolean {
    if (!changer || !isSymbol(changer)) return false;
    const { index } = this.readings;
    const callers = index.graph.callers(changer, mostFiles * 10);
    return (
      callers.length > 0 &&
      callers.every(({ file, symbol, line }) => {
        if (index.graph.file(file)?.test) return false;
        return !symbol || symbol.kind === 'class' || (line < symbol.body.line && !symbol.parent);
      })
    );
  }
}

function identify({ file, name }: Variable): string {
  return `${file}\0${name}`;
}

/** `settings.rate` does not depend on `settings.debug`. A method can use all that its object holds. */
function overlap(one: string[], other: string[]): boolean {
  const [first, second] = [one, other].map((members) => {
    const call = members.indexOf(marks.call);
    return call < 0 ? members : members.slice(0, Math.max(call - 1, 0));
  });
  return (first ?? []).every((step, at) => {
    const theirs = second?.[at];
    return theirs === undefined || step === theirs || step === marks.item || theirs === marks.item;
  });
}
