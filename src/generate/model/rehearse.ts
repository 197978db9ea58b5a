// Collects the requests for a model without sending them.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Model, ModelRequest } from '../../contracts/model.js';
import { createRedactor } from '../../project/secrets.js';
import { redacted } from '../../providers/connect.js';
import type { Gaps } from '../generator.js';
import { askForTests } from './propose.js';

/** The requests for one symbol as they would leave the machine, to a model that never answers. */
export async function requestsFor(
  context: SourceContext,
  symbol: CodeSymbol,
  gaps: Gaps,
): Promise<ModelRequest[]> {
  const redact = createRedactor(context.runEnvironment.project);
  const requests: ModelRequest[] = [];
  const listener: Model = {
    async ask(request) {
      requests.push(redacted(request, redact));
      return { status: 'declined', reason: 'nothing was sent' };
    },
  };
  await askForTests(context, listener, symbol, gaps);
  return requests;
}
