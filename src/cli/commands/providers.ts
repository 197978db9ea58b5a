// `ghost providers`: lists the model providers, and can try to reach them.

import type { Project } from '../../contracts/project.js';
import { loadProject } from '../../languages/open-project.js';
import { GhostError } from '../../project/error.js';
import { catalogue, modelProviders } from '../../providers/catalogue.js';
import { checkProvider } from '../../providers/check.js';
import type { ModelProvider } from '../../providers/driver.js';
import { findKeys, tryEndpoint } from '../../providers/endpoint.js';
import { printJson, printLine } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';
import { labelled, printNotices } from '../terminal.js';

interface Row {
  name: string;
  status: 'ready' | 'unchecked' | 'not-set-up' | 'problem';
  message: string;
  model?: string;
  models?: string[];
}

const marks = { ready: '✓', unchecked: '·', 'not-set-up': '·', problem: '✗' };

export async function run(_args: string[], flags: CommonFlags & { check?: boolean }): Promise<0> {
  const project = await loadProject('.');
  printNotices(project.warnings, flags);
  const rows: Row[] = [
    { name: 'builtin', status: 'ready', message: 'needs no model, key or network' },
    ...(await Promise.all(modelProviders.map((provider) => examineProvider(project, provider, flags.check)))),
  ];
  for (const row of rows) {
    const active = row.name === project.config.ai.provider;
    if (flags.json) printJson({ type: 'provider', ...row, active });
    else printLine(labelled(`${marks[row.status]} ${row.name}${active ? ' (in use)' : ''}`, row.message, 23));
  }
  if (!flags.json) {
    printLine(
      `\nChoose one with \`ghost config\`${flags.check ? '' : '; try them with `ghost providers --check`'}.`,
    );
  }
  return 0;
}

async function examineProvider(project: Project, name: ModelProvider, connect = false): Promise<Row> {
  const { cloud, url } = catalogue[name];
  if (name !== project.config.ai.provider && (cloud ? findKeys(project, name).length === 0 : !url)) {
    const message = cloud
      ? `cloud; needs ${cloud.keyVariable}`
      : 'any OpenAI-compatible server; needs base_url';
    return { name, status: 'not-set-up', message };
  }
  const endpoint = tryEndpoint(project, name);
  if (endpoint instanceof GhostError) return { name, status: 'problem', message: endpoint.message };
  if (!connect) {
    const { model, key } = endpoint;
    const message = [endpoint.url, model, key?.source].filter(Boolean).join(', ');
    return { name, status: 'unchecked', model, message };
  }
  const check = await checkProvider(project, name);
  const { models } = check;
  return check.status === 'ready'
    ? { name, status: 'ready', model: check.model, models, message: `${check.model} at ${check.url}` }
    : { name, status: 'problem', models, message: check.problem.message };
}
