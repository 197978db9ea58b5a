// Works out a provider's address, key and model from the environment, .env and ghost.toml.

import { allowedBaseUrl, isLoopback, parseBaseUrl } from '../contracts/base-url.js';
import type { Project } from '../contracts/project.js';
import { GhostError } from '../project/error.js';
import { catalogue } from './catalogue.js';
import type { Endpoint, ModelProvider, Setting } from './driver.js';

/** Decides where requests go and which key goes with them. Opens no connection. */
export function resolveEndpoint(project: Project, provider: ModelProvider): Endpoint {
  const { title, cloud, url: ownUrl } = catalogue[provider];
  const address = findAddress(project, provider);
  const url = parseBaseUrl(address.value, ownUrl && new URL(ownUrl).port);
  if (!url) throw new GhostError('config', `${address.source} must be ${allowedBaseUrl}.`);

  const mayHaveOwnKey =
    address.trusted || isLoopback(url) || url.origin === (ownUrl && new URL(ownUrl).origin);
  const keys = findKeys(project, provider);
  const key = keys.find(({ value }) => mayHaveOwnKey || !providersOwnKeys(project).includes(value));
  if (keys[0] && !key) {
    throw new GhostError(
      'provider-key',
      `Ghost does not send ${keys[0].source} to ${url.origin}: that address is from ${address.source}, which may have come with a clone.\n` +
        'If you trust the address, set GHOST_BASE_URL to it in your own environment.',
    );
  }
  // People reach keyless local servers as "openai", with a base URL.
  if (cloud && !key && !(provider === 'openai' && isLoopback(url))) {
    throw new GhostError(
      'provider-key',
      `${title} needs an API key, and there is none.\nSet ${cloud.keyVariable}, or save it with \`ghost config\`.`,
    );
  }
  if (key && !isWellFormedKey(key.value)) {
    throw new GhostError(
      'provider-key',
      `${key.source} holds a character that no key has.\nCopy the key again.`,
    );
  }
  const model = configuredModel(project, provider) ?? cloud?.defaultModel;
  return { provider, title, url: sdkBaseUrl(url, provider), urlSource: address.source, key, model };
}

/** For callers that show the problem and go on. */
export function tryEndpoint(project: Project, provider: ModelProvider): Endpoint | GhostError {
  try {
    return resolveEndpoint(project, provider);
  } catch (error) {
    if (error instanceof GhostError) return error;
    throw error;
  }
}

export function isWellFormedKey(key: string): boolean {
  return /^[\x21-\x7e]+$/.test(key);
}

/** The keys that are set for a provider, the one that counts first. */
export function findKeys(project: Project, provider: ModelProvider): Setting[] {
  const own = variables(project, catalogue[provider].cloud?.keyVariable);
  if (project.config.ai.provider !== provider) return own;
  return [...own, ...variables(project, 'GHOST_API_KEY'), ...fromToml(project, 'api_key')];
}

/** By value, so that a copy under another name is kept back too. */
function providersOwnKeys(project: Project): string[] {
  const names = Object.values(catalogue).map(({ cloud }) => cloud?.keyVariable);
  return variables(project, ...names).map(({ value }) => value);
}

function findAddress(project: Project, provider: ModelProvider): Setting {
  const { hostVariable, sdkUrlVariable, url } = catalogue[provider];
  const chosen = [...variables(project, hostVariable, 'GHOST_BASE_URL'), ...fromToml(project, 'base_url')];
  const own = project.config.ai.provider === provider ? chosen : variables(project, hostVariable);
  const [address] = [...own, ...variables(project, sdkUrlVariable)];
  if (address) return address;
  if (url) return { value: url, source: 'the default', trusted: true };
  throw new GhostError(
    'config',
    'The provider "custom" has no address.\n' +
      'Set base_url under [ai] in ghost.toml, or GHOST_BASE_URL, to a URL that ends in /v1.',
  );
}

function sdkBaseUrl(url: URL, provider: ModelProvider): string {
  const { addedPath } = catalogue[provider];
  const path = url.pathname.replace(/\/$/, '').replace(/\/chat\/completions$/, '');
  return url.origin + (addedPath ? path.replace(addedPath, '') : path || '/v1');
}

function configuredModel({ config: { ai } }: Project, provider: ModelProvider): string | undefined {
  // ghosttest writes these two where it has no model to name.
  return ai.provider !== provider || /^(auto|local-model)$/i.test(ai.model ?? '') ? undefined : ai.model;
}

function variables({ variables: { user, dotenv } }: Project, ...names: (string | undefined)[]): Setting[] {
  return [user, dotenv].flatMap((layer) =>
    names.flatMap((name) => {
      const value = name && layer[name]?.trim();
      const trusted = layer === user;
      return value ? [{ value, source: `${name} in ${trusted ? 'the environment' : '.env'}`, trusted }] : [];
    }),
  );
}

function fromToml({ config }: Project, key: 'api_key' | 'base_url'): Setting[] {
  const value = config.ai[key];
  return value ? [{ value, source: `${key} in ghost.toml`, trusted: false }] : [];
}

/** Who writes the tests, and where the code goes for that. */
export function describeProvider(project: Project): string {
  const { provider } = project.config.ai;
  if (provider === 'builtin') return 'builtin: no model, and nothing leaves this machine';
  const endpoint = tryEndpoint(project, provider);
  if (endpoint instanceof GhostError) return `${provider}: not ready yet`;
  return `${provider}: ${endpoint.model ?? 'a model that it holds'}; code is sent to ${endpoint.url}`;
}
