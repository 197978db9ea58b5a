// Every model provider, as data. To add one, add an entry here and a driver in drivers/.

import type { Driver, Endpoint, ModelProvider } from './driver.js';

export interface Provider {
  title: string;
  url?: string;
  /** The end of a base URL that the provider's SDK adds by itself. */
  addedPath?: RegExp;
  /** Overrides `base_url`. */
  hostVariable?: string;
  /** Counts only without a `base_url`, as in the SDK: it is often set for other programs. */
  sdkUrlVariable?: string;
  /** Only a cloud provider has these. Elsewhere Ghost picks from the models that the server holds. */
  cloud?: { keyVariable: string; defaultModel: string; reasoningTokens: number };
  /** Imports its SDK, and gives what makes a driver. */
  load(): Promise<(endpoint: Endpoint) => Driver>;
}

export const suggestedOllamaModel = 'qwen2.5-coder:7b';

/** Model names expire; this file is the only place that holds them. */
export const catalogue: Record<ModelProvider, Provider> = {
  ollama: {
    title: 'Ollama',
    url: 'http://127.0.0.1:11434',
    addedPath: /\/(v1|api)$/,
    hostVariable: 'OLLAMA_HOST',
    load: async () => (await import('./drivers/ollama.js')).createDriver,
  },
  lmstudio: {
    title: 'LM Studio',
    url: 'http://127.0.0.1:1234/v1',
    hostVariable: 'LM_STUDIO_URL',
    load: async () => (await import('./drivers/openai.js')).createCompatibleDriver,
  },
  groq: {
    title: 'Groq',
    url: 'https://api.groq.com',
    addedPath: /(\/openai)?\/v1$/,
    sdkUrlVariable: 'GROQ_BASE_URL',
    // The free tier counts the output limit against 8,000 tokens a minute.
    cloud: { keyVariable: 'GROQ_API_KEY', defaultModel: 'openai/gpt-oss-120b', reasoningTokens: 1000 },
    load: async () => (await import('./drivers/groq.js')).createDriver,
  },
  anthropic: {
    title: 'Anthropic',
    url: 'https://api.anthropic.com',
    addedPath: /\/v1$/,
    sdkUrlVariable: 'ANTHROPIC_BASE_URL',
    cloud: { keyVariable: 'ANTHROPIC_API_KEY', defaultModel: 'claude-haiku-5-5', reasoningTokens: 4000 },
    load: async () => (await import('./drivers/anthropic.js')).createDriver,
  },
  openai: {
    title: 'OpenAI',
    url: 'https://api.openai.com/v1',
    sdkUrlVariable: 'OPENAI_BASE_URL',
    cloud: { keyVariable: 'OPENAI_API_KEY', defaultModel: 'gpt-6-luna', reasoningTokens: 4000 },
    load: async () => (await import('./drivers/openai.js')).createDriver,
  },
  openrouter: {
    title: 'OpenRouter',
    url: 'https://openrouter.ai/api/v1',
    cloud: { keyVariable: 'OPENROUTER_API_KEY', defaultModel: 'openrouter/auto', reasoningTokens: 4000 },
    load: async () => (await import('./drivers/openai.js')).createOpenRouterDriver,
  },
  custom: {
    title: 'The custom endpoint',
    load: async () => (await import('./drivers/openai.js')).createCompatibleDriver,
  },
};

export const modelProviders = Object.keys(catalogue) as ModelProvider[];

/** The variable under which Ghost saves a key. */
export function keyVariable(provider: ModelProvider): string {
  return catalogue[provider].cloud?.keyVariable ?? 'GHOST_API_KEY';
}
