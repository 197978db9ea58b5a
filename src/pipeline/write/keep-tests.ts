import type { SourceContext } from '../../analyse/source-context.js';
import type { Emit } from '../../contracts/events.js';
import type { Candidate } from '../../contracts/generator.js';
import { asNewTest } from '../../gate/in-place.js';
import { groupBy } from '../../project/group-by.js';
import { ambientKey } from '../../runners/try-out.js';
import { changeSuite } from '../../suite/change-suite.js';
import type { OwnTest } from '../../suite/suite.js';
import { amongOthers } from './among-others.js';
import { fileFor } from './file-for.js';
import { passGate } from './pass-gate.js';
import { addToPersonsFile } from './persons-file.js';

/** Where tests go in place of Ghost's own file: nowhere until they are accepted, or into the person's. */
export type Delivery = 'review' | 'into';

/** The last of the gate, then the write. `replaced` go in the same step. Gives the candidates that were kept. */
export async function keepTests(
  context: SourceContext,
  chosen: Candidate[],
  replaced: OwnTest[],
  emit: Emit,
  delivery?: Delivery,
): Promise<Candidate[]> {
  if (delivery === 'into') {
    const fitting = chosen.filter(({ test }) => !ambientKey(context.syntax, test));
    if (fitting.length < chosen.length) {
      const message = `Tests whose mocks would change the others in ${context.placement.testFile} were left out.\nWithout --into they get a file of their own.`;
      emit({ type: 'notice', message });
    }
    return addToPersonsFile(context, await passGate(context, fitting, [], emit));
  }
  const passed = await passGate(context, chosen, replaced, emit);
  return amongOthers(context, passed, replaced, async (kept) => {
    context.runEnvironment.signal?.throwIfAborted();
    const going = groupBy(replaced, ({ testFile }) => testFile);
    const byFile = groupBy(kept, (candidate) => fileFor(context, candidate));
    for (const path of delivery === 'review' ? [] : new Set([...byFile.keys(), ...going.keys()]))
      await changeSuite(context, path, { add: byFile.get(path)?.map(asNewTest), remove: going.get(path) });
  });
}
