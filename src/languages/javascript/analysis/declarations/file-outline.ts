// The outline of a JavaScript file, while its declarations are being read.
import { ts } from 'ts-morph';
import type { Alias, Definition, FileImport } from '../../../../contracts/code-model.js';
import type { Lines } from '../../../../graph/lines.js';
import type { DefinitionDraft, FileOutline, SymbolDraft } from '../../../common/model/outline.js';
import { readChain } from '../expressions.js';
import { Scopes } from '../scopes.js';

/** Where a value is put: a qualified name, in parts. */
export type QualifiedName = string[];

/** The first part of a place in the module's exports, whichever the module system. */
export const EXPORTS = '<exports>';

export type NodeDraft = SymbolDraft<ts.Node>;

/** What is known of a file while its declarations are being read. */
export class OutlineBuilder implements FileOutline<ts.Node> {
  readonly symbols: NodeDraft[] = [];
  readonly definitions: DefinitionDraft<ts.Node>[] = [];
  readonly importStatements: ts.Node[] = [];
  readonly aliases: Alias[] = [];
  readonly exports: Alias[] = [];
  readonly scopes = new Scopes();
  /** What `this` is inside a function or class. */
  readonly receivers = new Map<ts.Node, string>();
  /** Functions that are assigned to a member. The owner may be declared further down. */
  readonly members: { symbol: NodeDraft; owner: string; onPrototype: boolean }[] = [];
  /** The functions that have a prototype, with their base classes. */
  readonly prototypes = new Map<string, string[]>();
  /** Names that nothing outside reaches, even where their owner is exported. */
  readonly hidden = new Set<string>();
  /** For a `require` whose value goes to a member or an export. */
  readonly required = new Map<ts.Node, Pick<FileImport, 'bindings' | 'reexport'>>();
  private readonly taken = new Set<string>();

  /** With `names`, symbols get no signature, parameters or docs. */
  constructor(
    readonly lines: Lines,
    readonly detail: 'all' | 'names',
    /** Handed in, since a wrapper in an assignment holds statements, which hold assignments. */
    readonly readWrapper: (outline: OutlineBuilder, call: ts.Node, results: QualifiedName[]) => void,
    /** The name of the Vue or Svelte component whose scripts these are. */
    readonly component?: string,
  ) {}

  /** Makes a scope's names top-level ones, as a wrapper's are. `shared` is the wrapper's own name, which it may reuse. */
  open(scope: ts.Node, prefix = '', shared?: string): void {
    for (const [name, binding] of this.scopes.getBindings(scope)) {
      if (ts.isParameter(binding.declaration) || binding.declaration === scope) continue;
      binding.means = prefix || name === shared ? prefix + name : this.claim(name);
    }
  }

  /** `declared` is false for a global. */
  findPlace(node: ts.Node): { place: QualifiedName; declared: boolean } | undefined {
    const { root, members } = readChain(node);
    if (!ts.isIdentifier(root)) return undefined;
    const binding = this.scopes.find(root.text, root);
    const isOwn = binding && ts.isExternalModule(root.getSourceFile());
    if (root.text === 'exports' && !isOwn) return { place: [EXPORTS, ...members], declared: true };
    if (root.text === 'module' && members[0] === 'exports' && !isOwn) {
      return { place: [EXPORTS, ...members.slice(1)], declared: true };
    }
    return { place: [...(binding?.means ?? root.text).split('.'), ...members], declared: !!binding?.means };
  }

  /** The name in this file of what is at a place; one is made up for a value that is only exported. */
  findHome(place: QualifiedName, ownName?: string): QualifiedName {
    const [root, key, ...rest] = place;
    if (root !== EXPORTS) return place;
    const isModuleValue = key === undefined || key === 'prototype';
    const name = isModuleValue ? '' : key;
    const inner = isModuleValue ? place.slice(1) : rest;
    const known = inner.length > 0 && this.exports.findLast((each) => each.name === name);
    if (known) return [...known.means.split('.'), ...inner];
    const wanted = name === '' || name === 'default' ? (ownName ?? 'default') : name;
    const home = this.taken.has(wanted) ? ['exports', wanted] : [wanted];
    this.exports.push({ name, means: home.join('.') });
    return [...home, ...inner];
  }

  link(place: QualifiedName, to: QualifiedName): void {
    const exported = place[0] === EXPORTS;
    const name = place.slice(exported ? 1 : 0).join('.');
    if (to[0] === EXPORTS) {
      const known = this.exports.findLast((each) => each.name === to.slice(1).join('.'));
      if (known) this.link(place, known.means.split('.'));
    } else if (exported) this.exports.push({ name, means: to.join('.') });
    else if (name !== to.join('.')) this.aliases.push({ name: joinPlace(place), means: joinPlace(to) });
    if (place.includes('prototype')) this.hidden.add(joinPlace(place));
  }

  define(kind: Definition['kind'], place: QualifiedName, node: ts.Node, base?: QualifiedName): void {
    const span = this.lines.span(node.getStart(), node.end);
    this.definitions.push({
      kind,
      name: joinPlace(place),
      span,
      nodes: [node],
      ...(base && { bases: [joinPlace(base)] }),
    });
    if (place.includes('prototype')) this.hidden.add(joinPlace(place));
  }

  private claim(name: string): string {
    let free = name;
    for (let count = 2; this.taken.has(free); count++) free = `${name}~${count}`;
    this.taken.add(free);
    return free;
  }
}

export function joinPlace(place: QualifiedName): string {
  return place.filter((part, index) => index === 0 || part !== 'prototype').join('.');
}
