// What each language's `checks.ts` builds its checks with.

import type { Syntax } from '../../../syntax.js';
import { listTokens } from '../../tree.js';
import type { FormCheck } from '../form/form.js';

type Nodes = Syntax | Syntax[] | undefined;

/** Each side is any number of nodes, which are taken apart into their tokens. */
export function makeCheck(actual: Nodes, matcher: string, expected?: Nodes): FormCheck {
  return { actual: splitTokens(actual), matcher, expected: splitTokens(expected) };
}

export function splitTokens(nodes: Nodes): Syntax[] {
  return [nodes ?? []].flat().flatMap((node) => listTokens(node));
}

export function listArguments(call: Syntax): Syntax[] {
  return call.get('arguments')?.named ?? [];
}
