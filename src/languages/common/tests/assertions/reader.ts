import type { Import } from '../../../../contracts/cases.js';
import type { Action } from './steps.js';

/** What a language needs at hand while it turns a test into steps. */
export interface StepReader<Definition> {
  imports: Import[];
  /** The test's function for approximate comparison is Ghost's own. */
  trustsClose: boolean;
  /** The same object each time, because the trace tells functions apart by identity. */
  action(node: Definition): Action;
}

export function createReader<Definition>(
  imports: Import[],
  trustsClose: boolean,
  actionOf: (node: Definition, reader: StepReader<Definition>) => Action,
): StepReader<Definition> {
  const actions = new Map<Definition, Action>();
  const reader: StepReader<Definition> = {
    imports,
    trustsClose,
    action(node) {
      const action = actions.get(node) ?? actionOf(node, reader);
      actions.set(node, action);
      return action;
    },
  };
  return reader;
}
