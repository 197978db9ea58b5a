// Lists a server's models, and picks one.

import { GhostError } from '../project/error.js';
import { catalogue, suggestedOllamaModel } from './catalogue.js';
import type { Driver, Endpoint, ListedModel } from './driver.js';
import { classifyFailure } from './failure.js';

/** Such as `nomic-embed-text` or `whisper-large-v3`. */
const notForChat = /embed|minilm|bge-|rerank|whisper|tts|guard|moderation|image|audio/i;

/** Nothing when the server answers but keeps no list. */
export async function listModels(driver: Driver, signal: AbortSignal): Promise<ListedModel[] | undefined> {
  try {
    return (await driver.listModels(signal)).filter(({ name }) => typeof name === 'string');
  } catch (error) {
    if ([400, 404, 405, 501].includes(classifyFailure(error).status ?? 0)) return undefined;
    throw error;
  }
}

export function needsList({ provider, model }: Endpoint): boolean {
  return !model || provider === 'ollama';
}

/** The configured model, else the best that the server holds. */
export function chooseModel({ provider, title, model }: Endpoint, listed: ListedModel[] | undefined): string {
  if (model && !isCloudTag(model) && listed?.some((entry) => entry.remote && isNamed(entry, model))) {
    throw new GhostError(
      'provider-model',
      `Ollama would pass prompts for "${model}" on to its cloud.\n` +
        'Pick a local model with `ghost config`, or choose the cloud by a name that ends in "cloud".',
    );
  }
  const chosen = model ?? usableModels(listed ?? [])[0];
  if (chosen) return chosen;
  // A server with one model and no list takes any name.
  if (provider === 'custom' || (!listed && provider === 'lmstudio')) return 'default';
  const remedy =
    provider === 'ollama' ? `Run \`ollama pull ${suggestedOllamaModel}\`.` : 'Download one in it.';
  throw new GhostError('provider-model', `${title} is running, but has no local model.\n${remedy}`);
}

/** Those that Ghost may offer or pick, models for code first. */
export function usableModels(listed: ListedModel[]): string[] {
  const names = listed
    .filter(({ name, remote }) => !remote && !isCloudTag(name))
    .map(({ name }) => name)
    .filter((name) => !notForChat.test(name));
  const forCode = (name: string) => Number(/code|devstral/i.test(name));
  return names.sort((a, b) => forCode(b) - forCode(a));
}

/** Only Ollama and the cloud providers insist on a listed name; the latter also take aliases. */
export function isMissing({ provider, model }: Endpoint, listed: ListedModel[] | undefined): boolean {
  if (!model || !listed?.length)
    return provider === 'ollama' && Boolean(model && listed && !isCloudTag(model));
  if (provider === 'ollama') return !isCloudTag(model) && !listed.some((entry) => isNamed(entry, model));
  const stem = model.replace(/(:\w+|-latest)$/, '');
  const isAlias = (name: string) => name === model || name.replace(/-\d{8}$/, '') === stem;
  return Boolean(catalogue[provider].cloud) && !listed.some(({ name }) => isAlias(name));
}

export function isCloudTag(model: string): boolean {
  return /[:-]cloud$/i.test(model);
}

function isNamed({ name }: ListedModel, model: string): boolean {
  return [model, `${model}:latest`].some((full) => full.toLowerCase() === name.toLowerCase());
}
