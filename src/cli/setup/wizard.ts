// Asks on a terminal for a provider, a key and a model.

import * as prompts from '@clack/prompts';
import { allowedBaseUrl, parseBaseUrl } from '../../contracts/base-url.js';
import type { ProviderName } from '../../contracts/config.js';
import type { Project } from '../../contracts/project.js';
import { GhostError } from '../../project/error.js';
import { catalogue, keyVariable, modelProviders } from '../../providers/catalogue.js';
import {
  checkProvider,
  findLocalProviders,
  type ProviderCheck,
  withProvider,
} from '../../providers/check.js';
import type { ModelProvider } from '../../providers/driver.js';
import { findKeys, isWellFormedKey } from '../../providers/endpoint.js';
import { plainLine, plainText } from '../../report/plain-text.js';
import { Spinner } from '../../report/spinner.js';
import type { SetupChoice } from './config-file.js';

/** Asks for what `given` leaves open. A cloud provider is contacted only once it is picked. */
export async function askForProvider(project: Project, given: SetupChoice = {}): Promise<SetupChoice> {
  prompts.intro('Ghost');
  const provider = given.provider ?? (await pickProvider(project));
  const choice: SetupChoice = { ...given, provider };
  if (provider !== 'builtin') {
    const trial = withProvider(project, provider);
    const { ai } = trial.config;
    if (provider === 'custom') ai.base_url = choice.baseUrl = await askForUrl(ai.base_url);
    choice.key = await askForKey(trial, provider);

    const dotenv = { ...trial.variables.dotenv, ...(choice.key && { [keyVariable(provider)]: choice.key }) };
    const current = project.config.ai.provider === provider ? project.config.ai.model : undefined;
    choice.model ??= await pickModel(
      { ...trial, variables: { ...trial.variables, dotenv } },
      provider,
      current,
    );
  }
  prompts.outro('That is all.');
  return choice;
}

async function pickProvider(project: Project): Promise<ProviderName> {
  const local = await withSpinner('Looking for local models', findLocalProviders(project));
  const { provider: current } = project.config.ai;
  const found = local.find((check) => check.status === 'ready')?.provider;
  const options = modelProviders.map((value) => ({
    value,
    label: `${value.padEnd(12)}${describeAvailability(project, value, local)}`,
  }));
  return awaitAnswer(
    prompts.select<ProviderName>({
      message: 'Who should write tests?',
      initialValue: current === 'builtin' ? (found ?? current) : current,
      options: [{ value: 'builtin', label: 'builtin     no model, key or network' }, ...options],
    }),
  );
}

function describeAvailability(project: Project, provider: ModelProvider, local: ProviderCheck[]): string {
  if (provider === 'custom') return 'any OpenAI-compatible server';
  if (catalogue[provider].cloud) {
    return `cloud: gets your code${findKeys(project, provider).length > 0 ? '; key found' : ''}`;
  }
  const check = local.find((found) => found.provider === provider);
  if (!check) return 'set to another machine';
  return check.status === 'ready' ? 'local, running' : 'local, not ready';
}

async function askForUrl(initialValue: string | undefined): Promise<string> {
  const validate = (text = '') => (parseBaseUrl(text.trim()) ? undefined : `Give ${allowedBaseUrl}.`);
  return (
    await awaitAnswer(prompts.text({ message: 'Its base URL, ending in /v1', initialValue, validate }))
  ).trim();
}

async function askForKey(project: Project, provider: ModelProvider): Promise<string | undefined> {
  if (catalogue[provider].hostVariable) return undefined;
  const [existing] = findKeys(project, provider);
  const key = await awaitAnswer(
    prompts.password({
      message: `API key, for a git-ignored .env (Enter ${existing ? `keeps ${existing.source}` : 'skips'})`,
      validate: (text = '') =>
        !text.trim() || isWellFormedKey(text.trim()) ? undefined : 'Copy the key again.',
    }),
  );
  return key?.trim() || undefined;
}

async function pickModel(project: Project, provider: ModelProvider, current?: string): Promise<string> {
  const check = await withSpinner('Asking for its models', checkProvider(project, provider));
  if (check.status === 'problem') prompts.log.warn(plainText(check.problem.message));
  const suggested = check.status === 'ready' ? check.model : catalogue[provider].cloud?.defaultModel;
  if (check.models.length === 0) {
    const fallback = plainLine(current ?? suggested ?? 'auto');
    const typed = await awaitAnswer(
      prompts.text({ message: 'Model', placeholder: fallback, defaultValue: fallback }),
    );
    return typed.trim() || fallback;
  }
  const first = [current, suggested]
    .filter((name) => name !== undefined)
    .filter((name) => check.models.includes(name));
  const options = [...new Set([...first, ...check.models])].map((value) => ({
    value,
    label: plainLine(value),
  }));
  const pick = options.length > 10 ? prompts.autocomplete : prompts.select;
  return awaitAnswer(pick({ message: 'Model', options, maxItems: 10 }));
}

async function awaitAnswer<Answer>(question: Promise<Answer>): Promise<Exclude<Answer, symbol>> {
  const answer = await question;
  if (prompts.isCancel(answer)) throw new GhostError('cancelled', 'Cancelled. Nothing was changed.');
  return answer as Exclude<Answer, symbol>;
}

function withSpinner<Result>(message: string, work: Promise<Result>): Promise<Result> {
  const spinner = new Spinner();
  spinner.show({ message });
  return work.finally(() => spinner.stop());
}
