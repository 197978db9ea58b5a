import { expect, test } from 'vitest';
import { checkProvider } from '../../src/providers/check.js';
import { projectOf } from '../support/folder.js';
import { startModelServer } from '../support/model-server.js';

test.each([
  ['ollama', 'Llama3.2', ['llama3.2:latest'], 'ready'],
  ['ollama', 'llama3.2', ['llama3.2:1b'], 'provider-model'],
  ['ollama', 'auto', ['nomic-embed-text', 'gpt-oss:120b-cloud'], 'provider-model'],
  ['lmstudio', 'local-model', ['gemma'], 'ready'],
  ['lmstudio', 'auto', false, 'provider-address'],
  ['groq', 'llama-3.3-70b-versatile', ['openai/gpt-oss-120b'], 'provider-model'],
  ['anthropic', 'claude-haiku-4-5', ['claude-haiku-4-5-20251001'], 'ready'],
  ['openai', 'gpt-4o', ['gpt-4o-mini'], 'provider-model'],
  ['openrouter', 'qwen/qwen3:nitro', ['qwen/qwen3'], 'ready'],
  ['custom', 'any-name', ['model.gguf'], 'ready'],
  ['custom', 'any-name', false, 'ready'],
])('%s with the model %s and the list %j: %s', async (provider, model, models, expected) => {
  const server = await startModelServer(undefined, { models, key: 'key' });
  const project = projectOf({}, { ai: { provider, model, base_url: server.baseUrl, api_key: 'key' } });
  const check = await checkProvider(project, provider);
  expect(check.problem?.code ?? check.status).toBe(expected);
  expect(server.requests).toEqual([]);
});
