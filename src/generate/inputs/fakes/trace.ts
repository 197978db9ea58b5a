// Follows values through calls, to learn what code asks of a collaborator and what it does with the answers.
import { type CodeSymbol, isSymbol } from '../../../contracts/code-model.js';
import { type AccessPath, answerStep, type Usage } from '../../../contracts/values.js';
import type { InputContext, UsageTree } from '../context.js';
import { listMethods, openTypeScope } from '../shapes/scope.js';

/** The uses of one value. Its parts are its fields, its elements, its methods, and of a method the answer. */
export interface CallTree extends UsageTree {
  parts: Map<string, CallTree>;
  /** The first variable that holds it. */
  variable?: string;
}

type Alias = Usage & { kind: 'alias' };
type EarlierFile = InputContext['earlier'];

const deepestCall = 4;
const mostSymbols = 40;
const mostMeanings = 30;
const longestPath = 24;
const ofConstructor = 'constructor';

export const emptyCallTree = (): CallTree => ({ usages: [], parts: new Map() });

/** What a symbol, the functions that it calls and its constructor do with their values, in either version. */
export class CallTrace {
  readonly root = emptyCallTree();
  private readonly usages: Usage[] = [];
  private readonly visited = new Set<CodeSymbol>();

  constructor(
    private readonly context: InputContext,
    private readonly subject: CodeSymbol,
    owner?: CodeSymbol,
  ) {
    const { earlier } = context;
    const builder = owner && this.findConstructor(owner);
    for (const symbol of builder ? [subject, builder] : [subject]) {
      this.visit(symbol, 0);
      const old = earlier && symbol.file === subject.file && findByName(earlier, symbol.name);
      if (old) this.visitEarlier(old, symbol);
    }
    // A data class has no constructor to show this, and a subclass may hand its arguments on.
    for (const { name } of (builder ?? owner)?.parameters ?? [])
      this.usages.push({ kind: 'alias', at: ['this', name], of: [`${ofConstructor} ${name}`] });
    this.buildTree();
  }

  findParameter(name: string, of: 'subject' | 'constructor'): CallTree {
    const scope = of === 'subject' ? nameScope(this.subject) : ofConstructor;
    return this.root.parts.get(`${scope} ${name}`) ?? emptyCallTree();
  }

  private findConstructor(owner: CodeSymbol, depth = 0): CodeSymbol | undefined {
    const { graph } = this.context.target.index;
    const own = listMethods(graph, owner).find(({ role }) => role === 'constructor');
    const base = graph.lookup(owner.file, owner.bases?.[0] ?? '');
    if (own || base?.kind !== 'class' || depth >= deepestCall) return own;
    return this.findConstructor(base, depth + 1);
  }

  private visitEarlier(old: CodeSymbol, now: CodeSymbol): void {
    this.visit(old, 0, this.context.earlier);
    const isRenamed = (name: string) => !now.parameters.some((one) => one.name === name);
    for (const [position, { name }] of old.parameters.entries()) {
      const today = now.parameters[position];
      if (today && isRenamed(name))
        this.usages.push({ kind: 'alias', at: inScope(old, [name]), of: inScope(now, [today.name]) });
    }
  }

  private visit(symbol: CodeSymbol, depth: number, earlier?: EarlierFile): void {
    if (this.visited.has(symbol) || this.visited.size >= mostSymbols) return;
    this.visited.add(symbol);
    const { target, values } = this.context;
    const text = earlier?.model.symbols.includes(symbol) ? earlier.text : target.index.text(symbol.file);
    const scope = openTypeScope(this.context, symbol);
    for (const usage of values.readUsagesThroughCalls(symbol, text ?? '', scope)) {
      const at = inScope(symbol, usage.at);
      this.usages.push(
        usage.kind === 'alias' ? { ...usage, at, of: inScope(symbol, usage.of) } : { ...usage, at },
      );
      if (depth >= deepestCall || (usage.kind !== 'called' && usage.kind !== 'passed')) continue;
      const callee = this.findCallee(symbol, usage.kind === 'called' ? usage.at : usage.callee, earlier);
      if (!callee) continue;
      this.visit(callee, depth + 1, earlier);
      if (usage.kind === 'called') {
        this.usages.push({ kind: 'alias', at: [...at, answerStep], of: inScope(callee, ['return']) });
        continue;
      }
      const parameter = callee.parameters.find(
        ({ name }, index) => name === usage.position || index === usage.position,
      );
      if (parameter) this.usages.push({ kind: 'alias', at: inScope(callee, [parameter.name]), of: at });
    }
  }

  /** A function of the project, or another method of the receiver. */
  private findCallee(caller: CodeSymbol, path: AccessPath, earlier: EarlierFile): CodeSymbol | undefined {
    const [first, ...members] = path;
    if (path.includes(answerStep) || (first === 'this' && members.length !== 1)) return undefined;
    if (caller.parameters.some(({ name }) => name === first)) return undefined;
    const name = [first === 'this' ? caller.parent : first, ...members].join('.');
    const old = earlier && caller.file === this.subject.file ? findByName(earlier, name) : undefined;
    const found = old ?? this.context.target.index.graph.lookup(caller.file, name);
    if (!found || !isSymbol(found)) return undefined;
    return found.kind === 'function' || (found.kind === 'method' && first === 'this') ? found : undefined;
  }

  private buildTree(): void {
    const aliases = new Map<string | undefined, Map<string, Alias>>();
    for (const usage of this.usages) {
      if (usage.kind !== 'alias') continue;
      const ofVariable = aliases.get(usage.at[0]) ?? new Map<string, Alias>();
      aliases.set(usage.at[0], ofVariable.set(JSON.stringify(usage), usage));
    }
    for (const usage of this.usages) {
      for (const path of listMeanings(usage.kind === 'alias' ? usage.of : usage.at, aliases)) {
        const node = this.reach(path);
        if (usage.kind !== 'alias') node.usages.push(usage);
        else if (usage.at.length === 1)
          node.variable ??= /\s(?!return$)([\w$]+)$/.exec(usage.at[0] ?? '')?.[1];
      }
    }
  }

  private reach(path: AccessPath): CallTree {
    let node = this.root;
    for (const step of path) {
      const part = node.parts.get(step) ?? emptyCallTree();
      node.parts.set(step, part);
      node = part;
    }
    return node;
  }
}

function findByName({ model }: NonNullable<EarlierFile>, name: string): CodeSymbol | undefined {
  return model.symbols.find((symbol) => symbol.name === name);
}

function nameScope({ role, file, name }: CodeSymbol): string {
  return role === 'constructor' ? ofConstructor : `${file}#${name}`;
}

/** Each function has variables of its own, and all share the receiver. */
function inScope(symbol: CodeSymbol, path: AccessPath): AccessPath {
  return path[0] === 'this' ? path : path.with(0, `${nameScope(symbol)} ${path[0]}`);
}

/** The path, and all that it may stand for. No alias applies twice, which ends `query = query.where()`. */
function listMeanings(start: AccessPath, aliases: Map<string | undefined, Map<string, Alias>>): AccessPath[] {
  const meanings = [{ path: start, applied: [] as Alias[] }];
  for (const { path, applied } of meanings) {
    for (const alias of aliases.get(path[0])?.values() ?? []) {
      if (meanings.length >= mostMeanings || applied.includes(alias)) continue;
      const meant = [...alias.of, ...path.slice(alias.at.length)];
      if (alias.at.every((step, at) => path[at] === step) && meant.length <= longestPath)
        meanings.push({ path: meant, applied: [...applied, alias] });
    }
  }
  return meanings.map(({ path }) => path);
}

export function isCalled({ usages }: CallTree): boolean {
  return usages.some(({ kind }) => kind === 'called');
}

/** The methods and fields of a value, without its elements and its answer. */
export function listMembers({ parts }: CallTree): [string, CallTree][] {
  return [...parts].filter(([step]) => step !== '[]' && step !== answerStep);
}

/** Whether the test holds for the value, or for one of its fields at any depth. */
export function holdsForAnyField(tree: CallTree, test: (tree: CallTree) => boolean): boolean {
  return test(tree) || listMembers(tree).some(([, part]) => !isCalled(part) && holdsForAnyField(part, test));
}

export function mergeTrees(trees: CallTree[]): CallTree {
  const steps = new Set(trees.flatMap(({ parts }) => [...parts.keys()]));
  const mergePart = (step: string) => mergeTrees(trees.flatMap(({ parts }) => parts.get(step) ?? []));
  return {
    usages: trees.flatMap(({ usages }) => usages),
    parts: new Map([...steps].map((step) => [step, mergePart(step)])),
    variable: trees.find(({ variable }) => variable)?.variable,
  };
}
