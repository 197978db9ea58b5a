// Which results and arguments a test with fakes may hold.
import type { InputContext } from '../context.js';
import type { CallPlan } from '../input.js';
import { hasFakes } from './collaborators.js';

/** An argument or a field that is `undefined`, as opposed to a text that holds the word. */
const leftOut = /(?<=[[ ])undefined(?=,|\]| \})/g;
/** A whole JSON Web Token. */
const signedToken = /\beyJ[\w-]+\.eyJ[\w-]+\.[\w-]{20}/;

/** As the language judges, except that a record may lack a field such as its id, since a fake stores nothing. */
export function isNonsenseResult(
  { context, plan }: { context: InputContext; plan: CallPlan },
  literal: string,
  code = '',
): boolean {
  return context.values.isNonsense(hasFakes(plan) ? literal.replace(leftOut, 'null') : literal, code);
}

/** Under a pinned clock it is the same each time, but it depends on this machine's key, and helps to guess that. */
export function holdsSignedToken(literal: string): boolean {
  return signedToken.test(literal);
}
