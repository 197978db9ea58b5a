// Turns the nodes of a syntax tree into usages, given how the language reads a path and a literal.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import {
  type AccessPath,
  answerStep,
  type Shape,
  type Usage,
  type UsageStrength,
  type Value,
} from '../../../contracts/values.js';

/** A `sequence` has a length or elements: it is a list or a string. */
export type UsedAs = Shape | 'sequence';

/** Each method gives one usage, or none where the node is no variable and no part of one. */
export class UsageBuilder<Node> {
  constructor(
    private readonly readPath: (node: Node) => AccessPath | undefined,
    private readonly readLiteral: (node: Node) => Value | undefined,
  ) {}

  is(node: Node, shape: UsedAs | undefined, strength: UsageStrength = 'used'): Usage[] {
    const at = this.readPath(node);
    if (!at || !shape) return [];
    if (shape === 'sequence') return [{ kind: 'sequence', at }];
    return [{ kind: 'is', at, shape, strength }];
  }

  compared(node: Node, other: Node): Usage[] {
    const at = this.readPath(node);
    const value = at && this.readLiteral(other);
    return value ? [{ kind: 'compared', at, value }] : [];
  }

  touched(node: Node, kind: 'read' | 'changed'): Usage[] {
    const at = this.readPath(node);
    return at ? [{ kind, at }] : [];
  }

  alias(node: Node, of: AccessPath | undefined): Usage[] {
    const at = this.readPath(node);
    return at && of ? [{ kind: 'alias', at, of }] : [];
  }

  passed(argument: Node, callee: AccessPath | undefined, position: number | string): Usage[] {
    const at = this.readPath(argument);
    return at && callee ? [{ kind: 'passed', at, callee, position }] : [];
  }
}

/** It concerns a variable or a part of one, and not what a call gave. */
export function isOfVariable(usage: Usage): boolean {
  if (usage.at.includes(answerStep)) return false;
  if (usage.kind === 'passed') return !usage.callee.includes(answerStep);
  return usage.kind !== 'alias' || !usage.of.includes(answerStep);
}

/** The path, if it leads through a call. */
export function keepIfAnswer(path: AccessPath | undefined): AccessPath | undefined {
  return path?.includes(answerStep) ? path : undefined;
}

/** The fields that a method touches. `this.items.push()` touches `items`, and `this.reset()` none. */
export function listReceiverFields({ uses }: CodeSymbol, receiver: string): string[] {
  return uses
    .filter(({ path, call }) => path[0] === receiver && (!call || path.length > 2))
    .flatMap(({ path }) => path.slice(1, 2));
}
