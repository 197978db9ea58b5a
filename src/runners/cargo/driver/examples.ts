/** `cargo test` also builds the programs in examples/, and fails if one does not compile. */

import { summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { BuildContext } from './build.js';
import { withTrueTimes } from './freshness.js';

/** Checks and does not build them, since linking each would hold up every save. */
export async function checkExamples({
  root,
  ledger,
  cargo,
  crates,
}: BuildContext): Promise<RunnerError | undefined> {
  const roots = crates.filter(({ kind, hasTests }) => kind === 'example' && !hasTests).map((one) => one.root);
  if (roots.length === 0) return undefined;
  const checked = await withTrueTimes(root, ledger, () => cargo.run(['check', '--examples']));
  const errors = checked.errors.filter(({ target }) => roots.includes(target));
  if (errors.length === 0) return undefined;
  const { message, frames } = summariseErrors(errors);
  return {
    assertion: false,
    message: `\`cargo test\` fails, since an example does not compile: ${message}`,
    frames,
  };
}
