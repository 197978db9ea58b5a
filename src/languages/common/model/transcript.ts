// The second step of every language's analysis: a record of the code, from which its hashes are made.
import type { Use } from '../../../contracts/code-model.js';
import type { FileOutline } from './outline.js';

type Entry =
  string | { is: 'use'; use: Use } | { is: 'constant'; value: number | string } | { is: 'part'; end: number };

interface Reading {
  tokens: string[];
  uses: Use[];
  constants: (number | string)[];
}

/**
 * What a file's code says, without how it is laid out: written down in one pass over the syntax tree,
 * then read part by part. A name's token is the name itself, so that a reader can leave it out.
 */
export class Transcript<Node> {
  private readonly entries: Entry[] = [];
  private readonly starts = new Map<Node, number>();
  private readonly parts: Set<Node>;

  constructor({ symbols, definitions, importStatements }: FileOutline<Node>) {
    this.parts = new Set([
      ...[...symbols, ...definitions].flatMap(({ nodes }) => nodes),
      ...importStatements,
    ]);
  }

  /** Brackets what is written for a node. Gives back what `leave` needs. */
  enter(node: Node): { end: number } | undefined {
    if (!this.parts.has(node)) return undefined;
    const part = { is: 'part' as const, end: 0 };
    this.starts.set(node, this.entries.length);
    this.entries.push(part);
    return part;
  }

  leave(part: { end: number } | undefined): void {
    if (part) part.end = this.entries.length;
  }

  token(token: string): void {
    this.entries.push(token);
  }

  use(use: Use): void {
    this.entries.push({ is: 'use', use });
  }

  constant(value: number | string): void {
    this.entries.push({ is: 'constant', value });
  }

  /** Reads these parts, or else the whole file, with or without the parts inside them. */
  read(nodes: Node[] | undefined, inner: 'with-inner' | 'without-inner'): Reading {
    const tokens: string[] = [];
    const uses = new Map<string, Use>();
    const constants = new Set<number | string>();
    for (const [start, end] of nodes?.map((node) => this.findRange(node)) ?? [[0, this.entries.length]]) {
      for (let at = start; at < end; at++) {
        const entry = this.entries[at] as Entry;
        if (typeof entry === 'string') tokens.push(entry);
        else if (entry.is === 'constant') constants.add(entry.value);
        else if (entry.is === 'use') addUse(uses, entry.use);
        else if (inner === 'without-inner') at = entry.end - 1;
      }
    }
    return { tokens, uses: [...uses.values()], constants: [...constants] };
  }

  private findRange(node: Node): [number, number] {
    const start = this.starts.get(node);
    return start === undefined ? [0, 0] : [start + 1, (this.entries[start] as { end: number }).end];
  }
}

/** Each line with a call is worth showing to someone; of plain references the first is enough. */
function addUse(uses: Map<string, Use>, use: Use): void {
  const key = `${use.path.join('.')} ${use.local ?? use.means} ${use.call && use.line}`;
  if (!uses.has(key)) uses.set(key, use);
}

/** `means` is the dotted name as seen from the top of the file. */
export function createUse(path: string[], means: string, call: boolean, line: number): Use {
  return { path, ...(means !== path.join('.') && { means }), call, line };
}
