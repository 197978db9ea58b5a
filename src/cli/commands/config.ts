// `ghost config`: shows or changes the settings.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { providerNames } from '../../contracts/config.js';
import type { Project } from '../../contracts/project.js';
import { findRoot } from '../../languages/find-root.js';
import { loadProject } from '../../languages/open-project.js';
import { GhostError } from '../../project/error.js';
import { describeProvider, findKeys, tryEndpoint } from '../../providers/endpoint.js';
import { printJson, printLine } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';
import { openConfigFile, parseName, type SetupChoice, saveChoice } from '../setup/config-file.js';
import { canAsk, printNotices } from '../terminal.js';

interface Flags extends CommonFlags {
  show?: boolean;
  setProvider?: string;
  setModel?: string;
  setApiKey?: string;
}

export async function run(_args: string[], flags: Flags): Promise<0> {
  const choice = readChoiceFlags(flags) ?? (await ask(flags));
  if (!choice) {
    const project = await loadProject('.');
    printNotices(project.warnings, flags);
    show(project, flags);
    return 0;
  }
  const { project, notices } = await saveChoice(await openConfigFile(findRoot('.')), choice);
  if (flags.show || flags.json) show(project, flags);
  else printLine(`The provider is ${describeProvider(project)}.`);
  printNotices(notices, flags);
  return 0;
}

function readChoiceFlags({ setProvider, setModel, setApiKey: key }: Flags): SetupChoice | undefined {
  if ((setProvider ?? setModel ?? key) === undefined) return undefined;
  const provider =
    setProvider === undefined ? undefined : parseName(providerNames, setProvider, '--set-provider');
  return { provider, model: setModel?.trim(), key };
}

async function ask(flags: Flags): Promise<SetupChoice | undefined> {
  if (flags.show || !canAsk(flags)) return undefined;
  const { askForProvider } = await import('../setup/wizard.js');
  return askForProvider(await loadProject('.'));
}

/** What is in force once the variables are applied. A key is shown only by where it is from. */
function show(project: Project, flags: Flags): void {
  const { root, config } = project;
  const { provider } = config.ai;
  const resolved = provider === 'builtin' ? undefined : tryEndpoint(project, provider);
  const endpoint = resolved instanceof GhostError ? undefined : resolved;
  const key = endpoint?.key ?? (provider === 'builtin' ? undefined : findKeys(project, provider)[0]);
  const ai = {
    ...config.ai,
    ...(endpoint && { model: endpoint.model ?? 'auto', base_url: endpoint.url }),
    api_key: undefined,
  };
  const file = existsSync(join(root, 'ghost.toml')) ? 'ghost.toml' : null;
  const sources = { base_url: endpoint?.urlSource, api_key: key?.source };
  if (flags.json) {
    printJson({ type: 'config', root, file, config: { ...config, ai }, sources });
    return;
  }
  printLine(`# ${file ? join(root, file) : `${root} has no ghost.toml, so these are the defaults`}`);
  for (const [name, source] of Object.entries(sources)) if (source) printLine(`# ${name} is from ${source}`);
  const patterns = config.patterns.length > 0 ? config.patterns : undefined;
  printLine(`\n${stringify({ ...config, ai, patterns }).trim()}`);
}
