// `ghost doctor`: checks the set-up, and gives each problem with its remedy.

import { accessSync, constants, existsSync } from 'node:fs';
import { join } from 'node:path';
import { type CodeIndex, openIndex } from '../../analyse/code-index.js';
import type { Project } from '../../contracts/project.js';
import { findRoot } from '../../languages/find-root.js';
import { loadProject, loadProjectWithToml } from '../../languages/open-project.js';
import { errorMessage, GhostError } from '../../project/error.js';
import { statePath } from '../../project/ghost-files.js';
import { counted } from '../../project/wording.js';
import { checkProvider } from '../../providers/check.js';
import { describeProvider } from '../../providers/endpoint.js';
import { checkNotifier } from '../../report/desktop/desktop.js';
import { printLine } from '../../report/print.js';
import { chooseSandbox } from '../../sandbox/choose.js';
import { checkStateFormat } from '../../state/state-folder.js';
import type { CommonFlags } from '../parse-arguments.js';
import { type Health, marks, printHealthEvent, surveyPackages } from '../setup/health.js';
import { checkSamples } from '../setup/sample/check.js';
import { labelled } from '../terminal.js';

interface CheckInput {
  project: Project;
  flags: CommonFlags;
  /** Reads the code once, for the checks that need it. */
  getIndex(): Promise<CodeIndex>;
}

type Check = (input: CheckInput) => Promise<Health[]>;

const checks: Record<string, Check> = { node, config, state, sandbox, toolchain, sample, provider, notifier };

export async function run(_args: string[], flags: CommonFlags): Promise<0 | 1> {
  const root = findRoot('.');
  const loaded = await loadProject(root).catch(() => undefined);
  const project = loaded ?? (await loadProjectWithToml(root, '', process.env));
  let index: Promise<CodeIndex> | undefined;
  const getIndex = () => {
    index ??= openIndex(project);
    return index;
  };
  let problems = 0;
  for (const [check, examine] of Object.entries(checks)) {
    // The defaults stand in for a broken file, but say nothing about the provider and the services that it names.
    if (!loaded && (examine === provider || examine === sample)) continue;
    for (const health of await examine({ project, flags, getIndex }).catch(asProblem)) {
      if (health.status === 'problem') problems++;
      if (flags.json) printHealthEvent(check, health);
      else printLine(labelled(`${marks[health.status]} ${check}`, health.message, 13));
    }
  }
  if (!flags.json) printLine(problems ? `\n${counted(problems, 'problem')} to fix.` : '\nNo problems.');
  return problems ? 1 : 0;
}

/** The command does not start on one that is too old. */
async function node(): Promise<Health[]> {
  return ok(process.versions.node);
}

async function config({ project: { root } }: CheckInput): Promise<Health[]> {
  const { warnings } = await loadProject(root);
  const path = join(root, 'ghost.toml');
  if (warnings.length > 0) return warnings.flatMap(warning);
  return ok(existsSync(path) ? path : `the defaults, since ${root} has no ghost.toml`);
}

async function state({ project: { root } }: CheckInput): Promise<Health[]> {
  const format = await checkStateFormat(root);
  const folder = existsSync(statePath(root)) ? `${statePath(root)}/` : root;
  try {
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new GhostError(
      'write-failed',
      `${errorMessage(error)}\nMake ${folder} a folder that you can write to.`,
    );
  }
  return ok(format === undefined ? 'none yet' : `.ghost/ in format ${format}`);
}

async function sandbox({ project: { variables }, flags }: CheckInput): Promise<Health[]> {
  const { name } = await chooseSandbox({ optOut: !flags.sandbox, variables: variables.user });
  if (name !== 'none') return ok(name);
  return warning(
    'Off: project code runs with your files and network in reach.\nDrop --no-sandbox and GHOST_SANDBOX=none.',
  );
}

async function toolchain({ project, getIndex }: CheckInput): Promise<Health[]> {
  const index = await getIndex();
  const packages = await surveyPackages(project, index.graph.files());
  const none = warning(
    'There is no source file that Ghost reads here.\nCheck the folder, and the ignore rules.',
  );
  return [...(packages.length > 0 ? packages : none), ...[...index.notices].flatMap(warning)];
}

async function sample({ project, flags, getIndex }: CheckInput): Promise<Health[]> {
  return checkSamples(project, await getIndex(), flags);
}

async function provider({ project }: CheckInput): Promise<Health[]> {
  const { provider: name } = project.config.ai;
  if (name === 'builtin') return ok(describeProvider(project));
  const check = await checkProvider(project, name);
  if (check.status === 'problem') return problem(check.problem.message);
  return ok(`${name}: ${check.model} at ${check.url}`);
}

async function notifier({ project: { config, variables } }: CheckInput): Promise<Health[]> {
  if (!config.notify.desktop) return ok('turned off');
  const check = checkNotifier(variables.user);
  return check.available ? ok(check.tool) : warning(check.problem);
}

function asProblem(error: unknown): Health[] {
  if (error instanceof GhostError && error.code === 'interrupted') throw error;
  return problem(errorMessage(error));
}

function ok(message: string): Health[] {
  return [{ status: 'ok', message }];
}

function warning(message: string): Health[] {
  return [{ status: 'warning', message }];
}

function problem(message: string): Health[] {
  return [{ status: 'problem', message }];
}
