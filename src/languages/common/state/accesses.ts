// Lists what a file's code does with each value that it mentions, in any language that can describe its expressions.

import { type Access, marks } from '../../../contracts/module-state.js';

/** What a name, or the receiver, stands for. */
export type Binding<Node> =
  | { kind: 'outer'; path: string[] }
  | { kind: 'parameter'; position: number }
  /** `value` is what it is first given, or with `isItem` what it is a part of. */
  | { kind: 'local'; name: string; value?: Node; isItem?: boolean; isCaptured?: boolean };

/** A member, an item or a call. `operands` are the key or the arguments. */
export interface Step<Node> {
  node: Node;
  name: string;
  operands: Node[];
}

export type Role<Node> =
  /** No `value` for `+=` and its like. `isIfMissing` is for `??=`. */
  | { kind: 'assigned'; value?: Node; isIfMissing?: boolean }
  | { kind: 'deleted' }
  | { kind: 'passed'; callee: Node; position: number };

export interface AccessSyntax<Node> {
  /** The methods by which the language's own containers change. */
  mutators: ReadonlySet<string>;
  /** The library's functions that change their first argument, by their dotted names. */
  changesArgument: RegExp;
  /** `None`, `null` or an empty container. */
  isNothing(value: Node): boolean;
  listMentions(root: Node): Node[];
  bind(mention: Node): Binding<Node>;
  /** The step that is taken from this expression. One with no name only wraps it, as brackets do. */
  climb(node: Node): Step<Node> | undefined;
  findRole(node: Node): Role<Node> | undefined;
  /** Innermost first, without those that run at once. */
  listFunctions(node: Node): Node[];
  start(node: Node): number;
}

/** A mention, and the steps from it. */
interface Chain<Node> {
  mention: Node;
  binding: Binding<Node>;
  steps: Step<Node>[];
  top: Node;
}

const lookUps = new Set(['get', 'setdefault', 'at', 'find', 'values']);
const copiers = new Set(['copy', 'clone', 'slice', 'concat', 'filter', 'map', 'split', 'toSorted']);
const removers = new Set(['clear', 'delete', 'pop', 'popitem']);
const longestAliasChain = 6;

export class AccessReader<Node> {
  private readonly byMention = new Map<Node, Chain<Node>>();
  private readonly byTop = new Map<Node, Chain<Node>>();

  constructor(
    private readonly syntax: AccessSyntax<Node>,
    root: Node,
  ) {
    for (const mention of syntax.listMentions(root)) {
      const chain: Chain<Node> = { mention, binding: syntax.bind(mention), steps: [], top: mention };
      for (let step = syntax.climb(mention); step; step = syntax.climb(step.node)) {
        if (step.name) chain.steps.push(step);
        chain.top = step.node;
      }
      this.byMention.set(mention, chain);
      this.byTop.set(chain.top, chain);
    }
  }

  list(): Access[] {
    return [...this.byMention.values()].map((chain) => ({
      at: this.syntax.start(chain.mention),
      depth: this.syntax.listFunctions(chain.mention).length,
      ...sparingOriginal(this.describe(chain)),
    }));
  }

  /** What an expression such as `shop.Cart(1)` calls. */
  findMaker(value: Node): string[] | undefined {
    const path = this.findPath(value);
    return path?.includes(marks.call) ? path.slice(0, path.indexOf(marks.call)) : undefined;
  }

  private describe(chain: Chain<Node>): Omit<Access, 'at' | 'depth'> {
    const { binding, steps, top } = chain;
    const path = this.resolve(chain);
    const role = this.syntax.findRole(top);
    const method = steps.findIndex(
      ({ name }, at) => this.syntax.mutators.has(name) && steps[at + 1]?.name === marks.call,
    );
    if (method >= 0) {
      const { name = '' } = steps[method] ?? {};
      const [key, value] = steps[method + 1]?.operands ?? [];
      const holder = this.resolve({ ...chain, steps: steps.slice(0, method) });
      const fill = name === 'set' && key && value && this.readFill(chain, holder, [key], value);
      return fill || { path: [...holder, name], change: removers.has(name) ? 'clears' : 'mutates' };
    }
    if (role?.kind === 'passed') {
      const callee = this.findCallee(role.callee);
      if (role.position === 0 && this.syntax.changesArgument.test(callee.join('.')))
        return { path: [...path, marks.item], change: 'mutates' };
      return { path, passedTo: { callee, position: role.position } };
    }
    if (!role) return { path };
    // Giving a local variable another value changes nothing that it stood for.
    const isShared = binding.kind === 'outer' || (binding.kind === 'local' && binding.isCaptured);
    if (steps.length === 0 && !isShared) return { path: [marks.local] };
    if (role.kind === 'deleted') return { path, change: 'clears' };
    if (steps.length === 0 && role.value && this.syntax.isNothing(role.value))
      return { path, change: 'clears' };
    const last = steps.at(-1);
    const holder = last?.name === marks.item ? path.slice(0, -1) : path;
    const fill = role.value && this.readFill(chain, holder, last?.operands ?? [], role.value);
    return fill || { path, change: 'assigns' };
  }

  /** A cache is looked at before it is filled, gives back what it holds, and holds what its key decides. */
  private readFill(chain: Chain<Node>, holder: string[], keys: Node[], value: Node) {
    const [around] = this.syntax.listFunctions(chain.mention);
    if (!around) return undefined;
    const name = holder.join('.');
    const isCache = (path: string[]) => `${path.join('.')}.`.startsWith(`${name}.`);
    const reads = this.listChains(around).filter(
      (one) =>
        one !== chain && isCache(this.resolve(one)) && this.syntax.findRole(one.top)?.kind !== 'assigned',
    );
    const isAskedFirst = reads.some(
      ({ mention }) => this.syntax.start(mention) < this.syntax.start(chain.mention),
    );
    const givesBack =
      keys.length > 0 ? reads.some((one) => this.resolve(one).includes(marks.item)) : reads.length > 1;
    const role = this.syntax.findRole(chain.top);
    const isIfMissing = role?.kind === 'assigned' && role.isIfMissing;
    if (!isIfMissing && !(isAskedFirst && givesBack)) return undefined;

    const isLookUp = (path: string[]) => isCache(path) && path.includes(marks.item);
    const sources = this.listSources(value, isLookUp);
    const known = new Set(keys.flatMap((key) => this.listSources(key, isLookUp)).map(([start]) => start));
    const isUnknown = ([start = '']: string[]) =>
      (/^#\d/.test(start) || start === marks.instance) && start !== holder[0] && !known.has(start);
    if (sources.length === 0 || sources.some((path) => isCache(path) || isUnknown(path))) return undefined;
    return { path: holder, change: 'fills' as const, maker: this.findMaker(value) };
  }

  /** All that goes into an expression, through local variables. Of their first values, `skips` takes some out. */
  private listSources(node: Node, skips: (path: string[]) => boolean, depth = 0): string[][] {
    return this.listChains(node).flatMap((chain) => {
      const { binding } = chain;
      if (binding.kind !== 'local' || binding.isCaptured) return [this.resolve(chain)];
      if (!binding.value || depth > longestAliasChain) return [[marks.local]];
      const sources = this.listSources(binding.value, skips, depth + 1);
      return [[marks.local], ...sources.filter((path) => !skips(path))];
    });
  }

  private listChains(node: Node): Chain<Node>[] {
    return this.syntax.listMentions(node).flatMap((mention) => this.byMention.get(mention) ?? []);
  }

  private findCallee(callee: Node): string[] {
    const [chain] = this.listChains(callee);
    const last = chain?.steps.findIndex(({ name }) => name === marks.call);
    return chain ? this.resolve({ ...chain, steps: chain.steps.slice(0, last) }) : [];
  }

  private findPath(node: Node, depth = 0): string[] | undefined {
    const chain = this.byTop.get(node);
    return chain && depth <= longestAliasChain ? this.resolve(chain, depth) : undefined;
  }

  private resolve({ binding, steps }: Chain<Node>, depth = 0): string[] {
    const path = this.resolveStart(binding, depth);
    for (const { name } of steps) {
      if (name === marks.call && path.length > 1 && lookUps.has(path.at(-1) ?? ''))
        path.splice(-1, 1, marks.item);
      else path.push(name);
    }
    return path;
  }

  private resolveStart(binding: Binding<Node>, depth: number): string[] {
    if (binding.kind === 'outer') return [...binding.path];
    if (binding.kind === 'parameter') return [marks.parameter(binding.position)];
    if (binding.isCaptured) return [marks.closure, binding.name];
    const path = binding.value && this.findPath(binding.value, depth + 1);
    if (!path) return [marks.local];
    return binding.isItem ? [...path, marks.item] : path;
  }
}

/** What is done to a copy, as in `rates.copy().clear()`, only reads the original. One of its items is still shared. */
function sparingOriginal<Described extends { path: string[] }>(
  access: Described,
): Described | { path: string[] } {
  const { path } = access;
  const at = path.findLastIndex((step, position) => copiers.has(step) && path[position + 1] === marks.call);
  const isOfItem = path.slice(at + 2, -1).includes(marks.item);
  return at < 0 || isOfItem ? access : { path: path.slice(0, at + 2) };
}
