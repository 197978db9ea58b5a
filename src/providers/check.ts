// Finds out whether a provider is ready, for `ghost init`, `doctor` and `providers`.

import { isLoopback } from '../contracts/base-url.js';
import type { Project } from '../contracts/project.js';
import { GhostError } from '../project/error.js';
import { createRedactor } from '../project/secrets.js';
import { catalogue } from './catalogue.js';
import type { Endpoint, ModelProvider } from './driver.js';
import { resolveEndpoint, tryEndpoint } from './endpoint.js';
import { classifyFailure, explain, missingModel, type ProviderFailure } from './failure.js';
import { chooseModel, isCloudTag, isMissing, listModels, usableModels } from './models.js';

export type ProviderCheck = { provider: ModelProvider; models: string[] } & (
  | { status: 'ready'; url: string; model: string; onThisMachine: boolean }
  | { status: 'problem'; problem: GhostError }
);

const limitSeconds = 10;

/** Asks a provider for its models, which sends no code and costs no tokens. */
export async function checkProvider(project: Project, provider: ModelProvider): Promise<ProviderCheck> {
  let models: string[] = [];
  try {
    const endpoint = resolveEndpoint(project, provider);
    const listed = await list(project, endpoint);
    models = usableModels(listed ?? []);
    if (isMissing(endpoint, listed)) throw missingModel(endpoint);
    const { url } = endpoint;
    const model = chooseModel(endpoint, listed);
    const onThisMachine = !catalogue[provider].cloud && isLoopback(new URL(url)) && !isCloudTag(model);
    return { provider, models, status: 'ready', url, model, onThisMachine };
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    return { provider, models, status: 'problem', problem: error };
  }
}

/** The model servers on this machine. One that a variable places elsewhere is not contacted. */
export function findLocalProviders(project: Project): Promise<ProviderCheck[]> {
  const checks: Promise<ProviderCheck>[] = [];
  for (const provider of ['ollama', 'lmstudio'] as const) {
    const trial = withProvider(project, provider);
    const endpoint = tryEndpoint(trial, provider);
    if (!(endpoint instanceof GhostError) && isLoopback(new URL(endpoint.url)))
      checks.push(checkProvider(trial, provider));
  }
  return Promise.all(checks);
}

/** The project as it would be just after this provider was chosen, before a model is. */
export function withProvider(project: Project, provider: ModelProvider): Project {
  const { ai } = project.config;
  const left = ai.provider === provider ? {} : { base_url: undefined, api_key: undefined };
  return { ...project, config: { ...project.config, ai: { ...ai, ...left, provider, model: undefined } } };
}

async function list(project: Project, endpoint: Endpoint) {
  const createDriver = await catalogue[endpoint.provider].load();
  const signal = AbortSignal.timeout(limitSeconds * 1000);
  const fail = (failure: ProviderFailure) => explain(failure, endpoint, createRedactor(project));
  const listed = await listModels(createDriver(endpoint), signal).catch((error) => {
    if (signal.aborted) throw fail({ kind: 'outage', detail: `no reply in ${limitSeconds} s` });
    throw fail(classifyFailure(error));
  });
  // These always keep a list, so something else is on their port.
  if (!listed && catalogue[endpoint.provider].hostVariable)
    throw fail({ kind: 'address', detail: 'no models' });
  return listed;
}
