import type { CodeSymbol } from '../../graph/model.js';
import { createRedactor } from '../../project/secrets.js';
import { redacted } from '../../providers/connect.js';
import type { Model, ModelRequest } from '../../providers/contract.js';
import type { Site } from '../../run/site.js';
import { type Gaps, propose } from './propose.js';

/** The requests for one symbol as they would leave the machine, to a model that never answers. */
export async function requestsFor(site: Site, symbol: CodeSymbol, gaps: Gaps): Promise<ModelRequest[]> {
  const redact = createRedactor(site.workplace.project);
  const requests: ModelRequest[] = [];
  const listener: Model = {
    async ask(request) {
      requests.push(redacted(request, redact));
      return { status: 'declined', reason: 'nothing was sent' };
    },
  };
  await propose(site, listener, symbol, gaps);
  return requests;
}
