// Changes ghost.toml and .env, by what the user chose or what a sample of the tests needed.

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ProviderName } from '../../contracts/config.js';
import type { Project } from '../../contracts/project.js';
import type { Remedy, ServiceTable } from '../../contracts/results.js';
import { loadProjectWithToml } from '../../languages/open-project.js';
import { type Decoded, encodeLike } from '../../project/decode.js';
import { type ConfigEdits, editConfig } from '../../project/edit-config.js';
import { GhostError } from '../../project/error.js';
import { writtenSettings } from '../../project/parse-config.js';
import { saveKey } from '../../project/save-key.js';
import { readSettingsFile } from '../../project/settings-file.js';
import { shipped } from '../../project/shipped.js';
import { writeAtomically } from '../../project/write-file.js';
import { catalogue, keyVariable } from '../../providers/catalogue.js';
import { isWellFormedKey, tryEndpoint } from '../../providers/endpoint.js';
import { writeToml } from '../../runners/isolation/remedy.js';
import type { Health } from './health.js';

/** What the user picked, by flags or in the wizard. The rest stays as it is. */
export interface SetupChoice {
  provider?: ProviderName;
  model?: string;
  baseUrl?: string;
  key?: string;
  framework?: string;
}

export interface ConfigFile {
  root: string;
  path: string;
  /** Missing when there is no file yet. */
  original?: Decoded;
  written: Map<string, unknown>;
}

export async function openConfigFile(root: string): Promise<ConfigFile> {
  const path = join(root, 'ghost.toml');
  const original = await readSettingsFile(path);
  return { root, path, original, written: writtenSettings(original?.text ?? '', path) };
}

/** Checks everything before it writes anything. `notices` say what else the user should know. */
export async function saveChoice(
  file: ConfigFile,
  choice: SetupChoice,
): Promise<{ project: Project; notices: string[] }> {
  const { root, path, original } = file;
  const retired = leftByOldProvider(file, choice);
  const changes: ConfigEdits = {
    ...Object.fromEntries(retired.map((name) => [name, undefined])),
    ...choiceAsSettings(choice),
  };
  const before = original?.text ?? (await readFile(shipped('cli/setup/starter.toml'), 'utf8'));
  const text = editConfig(before, changes, path);
  const draft = await loadProjectWithToml(root, text, process.env);
  const notices = retired.map((name) => `${name} was for the earlier provider, and is now commented out.`);
  if (choice.key !== undefined) notices.push(await storeKey(draft, choice.key.trim()));
  if (text !== original?.text) await writeAtomically(path, encodeLike(original, text));

  const project = await loadProjectWithToml(root, text, process.env);
  const { provider } = project.config.ai;
  const endpoint = provider !== 'builtin' && tryEndpoint(project, provider);
  if (endpoint instanceof GhostError) notices.push(endpoint.message);
  return { project, notices: [...project.warnings, ...notices] };
}

function choiceAsSettings({ provider, model, baseUrl, framework }: SetupChoice): ConfigEdits {
  const all = {
    'ai.provider': provider,
    'ai.model': model,
    'ai.base_url': baseUrl,
    'tests.framework': framework,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

export function parseName<Name extends string>(names: readonly Name[], given: string, flag: string): Name {
  const name = names.find((known) => known === given.trim().toLowerCase());
  if (!name) throw new GhostError('usage', `${flag} must be one of ${names.join(', ')}.`);
  return name;
}

/** One provider's address, key and model would be wrong for the next, and the key would go to it. */
function leftByOldProvider({ written }: ConfigFile, choice: SetupChoice): string[] {
  const old = String(written.get('ai.provider')).trim().toLowerCase();
  if (!Object.hasOwn(catalogue, old) || !choice.provider || choice.provider === old) return [];
  return ['ai.model', 'ai.base_url', 'ai.api_key'].filter(
    (name) => written.has(name) && !(name in choiceAsSettings(choice)),
  );
}

async function storeKey({ root, config, variables }: Project, key: string): Promise<string> {
  const { provider } = config.ai;
  if (provider === 'builtin') {
    throw new GhostError(
      'usage',
      'The built-in generator takes no key.\nSay whose key it is with --set-provider.',
    );
  }
  if (!isWellFormedKey(key)) {
    throw new GhostError(
      'usage',
      'That key is empty, or holds a character that no key has.\nCopy the key again.',
    );
  }
  const name = keyVariable(provider);
  await saveKey(root, name, key);
  const isOverridden = (variables.user[name]?.trim() || key) !== key;
  const override = isOverridden ? `\nYour environment also sets ${name}, and wins until you unset it.` : '';
  return `Saved ${name} in .env, which git ignores.${override}`;
}

/** What all the packages need, less what the file has. Nothing if that leaves no line. */
export function gatherLines({ config }: Project, reports: Health[]): Remedy | undefined {
  const remedies = reports.flatMap(({ remedy }) => (remedy && !remedy.command ? remedy : []));
  const services: ServiceTable[] = [];
  for (const table of remedies.flatMap((remedy) => remedy.services ?? []))
    if (![...config.services, ...services].some(({ use }) => use === table.use)) services.push(table);
  const setups = [...new Set(remedies.flatMap(({ setup }) => setup ?? []))];
  // Each starts in the root, whatever folder the one before it went to.
  const setup = setups.length > 1 ? setups.map((command) => `(${command})`).join(' && ') : setups[0];
  return services.length > 0 || setup ? { services, setup } : undefined;
}

/** These lines widen nothing, so a grant is never among them. */
export async function writeLines(root: string, { services, setup }: Remedy): Promise<void> {
  const { path, original } = await openConfigFile(root);
  let text = original?.text ?? '';
  if (setup) text = editConfig(text, { 'tests.setup': setup }, path);
  if (services?.length) text = `${text.trimEnd()}\n\n${writeToml({ services })}\n`;
  await loadProjectWithToml(root, text, process.env).catch((cause) => {
    const message = `Ghost cannot add [[services]] to ${path} without rewriting what is there.\nPlease edit the file by hand.`;
    throw new GhostError('config', message, { cause });
  });
  await writeAtomically(path, encodeLike(original, text));
}
