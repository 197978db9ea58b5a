// `ghost init`: writes ghost.toml, describes the project, tries a sample of its tests, and offers to write more.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { providerNames } from '../../contracts/config.js';
import type { Emit } from '../../contracts/events.js';
import type { Project } from '../../contracts/project.js';
import { riskiestFiles } from '../../coverage/risk.js';
import { findRoot } from '../../languages/find-root.js';
import { loadProjectWithToml } from '../../languages/open-project.js';
import { frameworkNames } from '../../languages/registry.js';
import type { Session } from '../../pipeline/session.js';
import { openSession } from '../../pipeline/session.js';
import { takeSurvey } from '../../pipeline/survey/take-survey.js';
import { GhostError } from '../../project/error.js';
import { resolveFolder } from '../../project/find-root.js';
import { counted } from '../../project/wording.js';
import { findLocalProviders } from '../../providers/check.js';
import { describeProvider } from '../../providers/endpoint.js';
import { printJson, printLine, printResult, printStyled } from '../../report/print.js';
import { renderTable } from '../../report/render-gaps.js';
import { Spinner } from '../../report/spinner.js';
import { currentStyle } from '../../report/terminal-style.js';
import { writeToml } from '../../runners/isolation/remedy.js';
import { checkStateFormat } from '../../state/state-folder.js';
import type { CommonFlags } from '../parse-arguments.js';
import {
  type ConfigFile,
  gatherLines,
  openConfigFile,
  parseName,
  type SetupChoice,
  saveChoice,
  writeLines,
} from '../setup/config-file.js';
import { marks, printHealthEvent, surveyPackages } from '../setup/health.js';
import { checkSamples } from '../setup/sample/check.js';
import { canAsk, confirm, labelled, printNotices } from '../terminal.js';
import { runLanes } from '../with-output.js';

interface Flags extends CommonFlags {
  provider?: string;
  model?: string;
  framework?: string;
  yes?: boolean;
}

interface Riskiest {
  files: { file: string; risk: number; symbols: string[] }[];
  isGuessed: boolean;
}

const shownFiles = 7;

export async function run([path]: string[], flags: Flags): Promise<0 | 1 | 2> {
  const asked = readChoiceFlags(flags);
  const root = chooseRoot(path);
  await checkStateFormat(root);
  const file = await openConfigFile(root);
  const before = await loadProjectWithToml(root, file.original?.text ?? '', process.env);
  const { open, kept } = keepWrittenSettings(asked, file);
  // A file that names no provider means the built-in one, and may be meant to.
  const choice = file.original ? open : await withProviderChosen(open, before, flags);
  const { project, notices } = await saveChoice(file, choice);
  const { index, riskiest } = await summarise(project, !file.original, [...kept, ...notices], flags);
  await trySamples(project, index, flags);
  return flags.json ? 0 : offerToCover(root, riskiest, flags);
}

function readChoiceFlags({ provider = 'auto', model, framework }: Flags): SetupChoice {
  const name = parseName(['auto', ...providerNames], provider, '--provider');
  return {
    provider: name === 'auto' ? undefined : name,
    model: model?.trim() || undefined,
    framework: framework === undefined ? undefined : parseName(frameworkNames, framework, '--framework'),
  };
}

/** A folder that is named becomes a root, even inside another project. */
function chooseRoot(path: string | undefined): string {
  const around = findRoot(path ?? '.');
  return path !== undefined && statSync(path).isDirectory() ? resolveFolder(path) : around;
}

/** What the file already says stands, and the user hears which flag that overrode. */
function keepWrittenSettings(
  asked: SetupChoice,
  { written }: ConfigFile,
): { open: SetupChoice; kept: string[] } {
  const open = { ...asked };
  const kept: string[] = [];
  for (const [field, name, remedy] of [
    ['provider', 'ai.provider', 'Change it with `ghost config --set-provider`.'],
    ['model', 'ai.model', 'Change it with `ghost config --set-model`.'],
    ['framework', 'tests.framework', 'Edit the file to change it.'],
  ] as const) {
    const value = open[field];
    if (value === undefined || !written.has(name)) continue;
    open[field] = undefined;
    if (String(written.get(name)).trim().toLowerCase() === value.toLowerCase()) continue;
    kept.push(`ghost.toml already sets ${name}, so --${field} was not applied. ${remedy}`);
    if (field === 'provider') open.model = undefined;
  }
  return { open, kept };
}

async function withProviderChosen(open: SetupChoice, project: Project, flags: Flags): Promise<SetupChoice> {
  if (!flags.yes && canAsk(flags)) return (await import('../setup/wizard.js')).askForProvider(project, open);
  if (open.provider) return open;
  const local = (await findLocalProviders(project)).filter((check) => check.status === 'ready');
  const found = local.find((check) => check.onThisMachine);
  if (found) return { ...open, provider: found.provider, model: open.model ?? found.model };
  if (!open.model) return open;
  throw new GhostError(
    'usage',
    'No local model server is running.\nSay whose model that is with --provider.',
  );
}

async function summarise(
  project: Project,
  created: boolean,
  notices: string[],
  flags: Flags,
): Promise<{ index: CodeIndex; riskiest: Riskiest }> {
  const spinner = new Spinner();
  const emit: Emit = (event) => {
    if (event.type === 'progress') spinner.show(event);
    if (event.type === 'notice') notices.push(event.message);
  };
  const look = async () => {
    const session = await openSession({ project, emit, sandbox: flags.sandbox, mayLackSandbox: true });
    return { index: session.index, riskiest: await findRiskiest(session) };
  };
  const { index, riskiest } = await look().finally(() => spinner.stop());

  const { files, symbols } = index.graph.counts();
  const packages = await surveyPackages(project, index.graph.files());
  const { root, config } = project;
  if (flags.json) {
    const { provider, model } = config.ai;
    printJson({
      type: 'initialized',
      root,
      created,
      provider,
      model,
      files,
      symbols,
      packages,
      riskiest: riskiest.files,
    });
    printNotices(notices, flags);
    return { index, riskiest };
  }
  printLine(`${created ? 'Wrote' : 'Using'} ghost.toml in ${root}\n`);
  printLine(labelled('  Code', `${counted(files, 'file')}, ${counted(symbols, 'symbol')}`, 12));
  for (const { message } of packages) printLine(labelled('  Tests', message, 12));
  printLine(`${labelled('  Provider', describeProvider(project), 12)}\n`);
  printNotices(
    notices.map((notice) => `${notice}\n`),
    flags,
  );
  return { index, riskiest };
}

async function trySamples(project: Project, index: CodeIndex, flags: Flags): Promise<void> {
  const reports = await checkSamples(project, index, flags);
  for (const report of reports) {
    if (flags.json) printHealthEvent('sample', report);
    else printLine(`${labelled(`${marks[report.status]} Sample`, report.message, 12)}\n`);
  }
  const lines = gatherLines(project, reports);
  if (!lines || !(await agreesToWrite(flags))) return;
  await writeLines(project.root, lines);
  const message = 'Added those lines to ghost.toml.';
  printResult(flags, { type: 'notice', message, toml: writeToml(lines) }, `${message}\n`);
}

async function agreesToWrite(flags: Flags): Promise<boolean> {
  if (flags.yes || !canAsk(flags)) return Boolean(flags.yes);
  return confirm('Add those lines to ghost.toml?');
}

/** Runs none of the project's code: a whole suite can take long. */
async function findRiskiest(session: Session): Promise<Riskiest> {
  const { files } = await takeSurvey(session, { reports: 'fresh', run: false });
  return {
    files: riskiestFiles(files)
      .slice(0, shownFiles)
      .map(({ file, risk, gaps }) => ({
        file,
        risk: Math.round(risk),
        symbols: gaps.map(({ name }) => name),
      })),
    isGuessed: files.some(({ source }) => source === 'graph'),
  };
}

async function offerToCover(
  root: string,
  { files, isGuessed }: Riskiest,
  flags: CommonFlags & { yes?: boolean },
): Promise<0 | 1 | 2> {
  if (files.length === 0) {
    printLine('Next, run `ghost watch` and save a file, or `ghost generate FILE` to write tests now.');
    return 0;
  }
  const rows = files.map(({ file, risk, symbols }) => [
    String(risk),
    file,
    symbols.slice(0, 2).join(', ') + (symbols.length > 2 ? ` and ${symbols.length - 2} more` : ''),
  ]);
  printLine(
    `The riskiest files${isGuessed ? ', going by the graph; `ghost scan` measures coverage' : ''}:\n`,
  );
  printStyled(`${renderTable(['risk', 'file', 'gaps'], rows, currentStyle())}\n`);
  if (!flags.yes && canAsk(flags) && (await confirm('Write tests for them now?'))) {
    const paths = files.map(({ file }) => join(root, file));
    return runLanes(paths, flags, { backfill: {} });
  }
  printLine(
    `To cover them, run \`ghost generate --all --limit ${files.length}\`. \`ghost watch\` checks each save.`,
  );
  return 0;
}
