// Words a provider's failure for the user.

import { GhostError } from '../project/error.js';
import { catalogue } from './catalogue.js';
import type { Endpoint } from './driver.js';
import type { ProviderFailure } from './failure.js';

const startWith: Partial<Record<Endpoint['provider'], string>> = {
  ollama: 'Start it with `ollama serve`',
  lmstudio: 'Start its server with `lms server start`',
  custom: 'Start the server',
};

/** The cause on one line and the remedy on the next. */
export function explain(
  failure: ProviderFailure,
  endpoint: Endpoint,
  redact: (text: string) => string,
): GhostError {
  const { title, url, key, provider } = endpoint;
  const said = quote(failure, endpoint, redact);
  const checkAddress = `check the address (from ${endpoint.urlSource})`;
  const problem = (code: string, cause: string, remedy: string) =>
    new GhostError(code, `${cause}\n${remedy}.`);
  switch (failure.kind) {
    case 'model':
      return missingModel(endpoint);
    case 'key': {
      // The reply is not quoted: providers echo a part of the key in it.
      const refused = key ? `the key (${key.source})` : 'a request without a key';
      const remedy = key?.trusted
        ? 'Set that variable to a key that may use this model'
        : 'Save a key that may use this model with `ghost config`';
      return problem('provider-key', `${title} refused ${refused} with status ${failure.status}.`, remedy);
    }
    case 'quota':
      return problem(
        'provider-quota',
        `${title} has no credit or quota left ${said}.`,
        'Check your plan and billing there',
      );
    case 'rate-limit':
      return problem(
        'provider-unavailable',
        `${title} is holding back requests under its rate limit ${said}.`,
        'Wait, or lower rate_limit_rpm under [ai] in ghost.toml',
      );
    case 'outage':
      return problem(
        'provider-unavailable',
        `${title} is not answering at ${url} ${said}.`,
        failure.status
          ? 'Check its status or its log'
          : `${startWith[provider] ?? 'Check the network'}, or ${checkAddress}`,
      );
    case 'address':
      return problem(
        'provider-address',
        isRedirect(failure)
          ? `${url} redirects, and Ghost does not follow.`
          : `${url} does not serve the API ${said}.`,
        `Please ${checkAddress}${catalogue[provider].addedPath ? '' : '; it usually ends in /v1'}`,
      );
    default:
      return problem(
        'provider-request',
        `${title} rejected the request ${said}.`,
        'Pick another model with `ghost config`',
      );
  }
}

export function missingModel({ provider, title, model }: Endpoint): GhostError {
  if (provider === 'ollama') {
    const message = `Ollama is running, but has no model "${model}".\nRun \`ollama pull ${model}\`, or pick another with \`ghost config\`.`;
    return new GhostError('provider-model', message);
  }
  const current = catalogue[provider].cloud?.defaultModel;
  const remedy =
    current && current !== model ? `Run \`ghost config --set-model ${current}\`, or pick` : 'Pick';
  const message = `${title} has no model "${model}"; it may have been retired.\n${remedy} another with \`ghost config\`.`;
  return new GhostError('provider-model', message);
}

/** The server's words in brackets: short, on one line, and without the key. */
export function quote(
  { status, detail }: ProviderFailure,
  { key }: Endpoint,
  redact: (text: string) => string,
): string {
  const masked = redact(key ? detail.replaceAll(key.value, '[redacted]') : detail);
  const words = masked
    .replace(`${status} `, '')
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim()
    .slice(0, 200);
  return `(${[status, words.startsWith('<') ? 'a web page' : words.replace(/\.$/, '')].filter(Boolean).join(': ')})`;
}

function isRedirect({ status = 0 }: ProviderFailure): boolean {
  return status >= 300 && status < 400;
}
