// What the simulated person knows: the code as edited, what was committed or accepted, the branches and the stash.
import {
  behavesAlike,
  type EditedFunction,
  type Expectation,
  evaluate,
  type Formulas,
  firstFunctions,
  isSameValue,
  toFormulas,
} from './code.js';

/** A working tree, a commit or a stash. It is never changed in place. */
export interface Tree {
  functions: EditedFunction[];
  /** Each function as last committed or accepted. A first draft has none, and a commit that fails a test does not count. */
  agreed: Formulas;
  /** The expectations that have been committed, with the values that have been accepted since. */
  promised: Expectation[];
  /** It may have a finding: committed or taken along by another's accept with a change that no test notices, or `displaced`. */
  doubted: string[];
  /** Each function as it was before such a commit. With the finding open, going back to that is a fix. */
  undisputed: Formulas;
  /** Removed by a commit. Ghost takes one that is typed again with the same parameters for the old one, and no first draft. */
  removed: string[];
}

export class Model {
  tree: Tree;
  branch = 'main';
  readonly branches: Record<string, Tree>;
  /** `base` is the commit that it was made on. */
  stashed?: { tree: Tree; base: Tree };
  /** What the editor's undo goes back to, the latest last. */
  history: EditedFunction[][] = [];
  isWatching = true;
  /** The code when Ghost was last idle. */
  private checked = firstFunctions;
  /** The functions whose accepted edit git has taken away or brought back since then. */
  private displaced: string[] = [];
  /** The commit of the last edit. Ghost need not have heard of a later one. */
  private editedOn?: Tree;

  constructor(committed: Expectation[]) {
    const agreed = toFormulas(firstFunctions);
    this.tree = {
      functions: firstFunctions,
      agreed,
      promised: committed,
      doubted: [],
      undisputed: {},
      removed: [],
    };
    this.branches = { main: this.tree, feature: this.tree };
  }

  get head(): Tree {
    return this.branches[this.branch] as Tree;
  }

  /** Whether the person has edited or accepted anything since the last commit. */
  get isDirty(): boolean {
    const describe = ({ functions, agreed, promised }: Tree) => JSON.stringify([functions, agreed, promised]);
    return describe(this.tree) !== describe(this.head);
  }

  /** Ghost takes a commit whose code it never saw as it is, and leaves its failing tests to `check --since`. */
  get hasUnseenSlip(): boolean {
    const { functions, promised } = this.tree;
    if (JSON.stringify(functions) === JSON.stringify(this.checked)) return false;
    const now = toFormulas(functions);
    return promised.some((test) => test.name in now && !passes(now, test));
  }

  find(name: string): EditedFunction | undefined {
    return this.tree.functions.find((one) => one.name === name);
  }

  noteIdle(): void {
    this.checked = this.tree.functions;
    this.displaced = [];
  }

  /** If Ghost has not seen what git made of a file, it takes that and the edit for one edit. */
  edit(functions: EditedFunction[]): void {
    const saved = functions.filter((one) => !this.tree.functions.includes(one)).map(({ module }) => module);
    const unseen = functions
      .filter(({ name, module }) => this.displaced.includes(name) && saved.includes(module))
      .map(({ name }) => name);
    this.editedOn = this.head;
    this.history.push(this.tree.functions);
    this.tree = { ...this.tree, functions, doubted: [...new Set([...this.tree.doubted, ...unseen])] };
  }

  change(name: string, changes: Partial<EditedFunction>): void {
    this.edit(this.tree.functions.map((one) => (one.name === name ? { ...one, ...changes } : one)));
  }

  undo(): void {
    this.tree = { ...this.tree, functions: this.history.pop() ?? this.tree.functions };
  }

  /** To Ghost, a commit and a switch back to its parent are as a reset. */
  switchTo(branch: string): void {
    this.branch = branch;
    if (this.head === this.editedOn) this.replaceWork(this.head);
    else this.checkOut(this.head);
  }

  /** A stash, a pop or a reset, after which the commit is the same. */
  replaceWork(tree: Tree): void {
    for (const [name, was] of Object.entries(this.tree.agreed)) {
      const { agreed } = tree;
      if (name in agreed && !behavesAlike(agreed, { ...agreed, [name]: was }, name))
        this.displaced.push(name);
    }
    this.checkOut(tree);
  }

  /** Git has replaced the working tree. */
  private checkOut(tree: Tree): void {
    this.tree = tree;
    this.history = [];
  }

  /** `tests` are those in the new commit. A function that is cut now is gone for good. */
  commit(tests: Expectation[]): void {
    const functions = this.tree.functions.filter(({ state }) => state === 'whole');
    const now = toFormulas(functions);
    const isNew = (test: Expectation) => !this.tree.promised.some((old) => isSameCall(old, test));
    const promised = [...this.tree.promised, ...tests.filter(isNew)].filter(({ name }) => name in now);
    const before: Formulas = {};
    for (const one of functions) before[one.name] = this.tree.agreed[one.name] ?? one;

    const agreed = { ...before };
    const doubted = new Set(this.tree.doubted);
    const undisputed = { ...this.tree.undisputed };
    for (const one of functions) {
      const after = { ...before, [one.name]: one };
      const isBroken = (test: Expectation) => passes(before, test) && !passes(after, test);
      if (promised.some(isBroken)) continue;
      agreed[one.name] = one;
      if (behavesAlike(before, after, one.name)) continue;
      doubted.add(one.name);
      undisputed[one.name] ??= before[one.name] ?? one;
    }
    if (functions.length < this.tree.functions.length) this.history = [];
    const gone = this.head.functions.map(({ name }) => name).filter((name) => !(name in now));
    const removed = [...this.tree.removed, ...gone];
    this.tree = { functions, agreed, promised, doubted: [...doubted], undisputed, removed };
    this.branches[this.branch] = this.tree;
  }

  /** `tested` are the functions whose tests the finding lists. Of an edit of their own, the person has seen only those values. */
  accept(symbol: string, tested: string[]): void {
    const names = [symbol, ...tested];
    const agreed = { ...this.tree.agreed };
    for (const one of this.tree.functions)
      if (names.includes(one.name) && one.name in agreed) agreed[one.name] = one;
    const isAccepted = (name: string) => names.includes(name) || names.includes(agreed[name]?.calls ?? '');
    const promised = this.tree.promised.map((test) =>
      isAccepted(test.name) ? { ...test, value: evaluate(agreed, test.name, test.input) } : test,
    );
    const hasOwnEdit = (name: string) => {
      const was = this.tree.agreed[name];
      return was !== undefined && !behavesAlike(agreed, { ...agreed, [name]: was }, name);
    };
    const doubted = [...new Set([...this.tree.doubted, ...tested.filter(hasOwnEdit)])].filter(
      (name) => name !== symbol,
    );
    const { [symbol]: _settled, ...undisputed } = this.tree.undisputed;
    this.tree = { ...this.tree, agreed, promised, doubted, undisputed };
  }
}

export function passes(formulas: Formulas, { name, input, value }: Expectation): boolean {
  return isSameValue(evaluate(formulas, name, input), value);
}

export function isSameCall(one: Expectation, other: Expectation): boolean {
  return one.name === other.name && one.input === other.input;
}
