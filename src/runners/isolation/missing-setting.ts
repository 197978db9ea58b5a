// Explains a failure that comes of a made-up setting, or of a variable of the user's shell that tests do not get.
// The code may as well be at fault, so each of these is a claim.

import { join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { EnvFile } from '../../contracts/sandbox.js';
import { parentFolder } from '../../project/folders.js';
import { readSettings } from '../../project/settings-file.js';
import { isWithin } from '../../sandbox/paths.js';
import { passedVariables } from '../../sandbox/settings.js';
import { isLoadedByTests, parseValues, viewNearestEnvFiles } from '../../sandbox/view/env-files.js';
import { allowEnvCommand, type Diagnosis } from './remedy.js';

const wrongPassword =
  /password authentication failed|Access denied for user|WRONGPASS|invalid username-password|MongoServerError: .*Authentication failed/;
const saysMissing =
  /KeyError|ImproperlyConfigured|missing|required|undefined|not (been )?(set|defined|found|configured)|must be|\b(unset|set the)\b/i;
/** Pydantic's report on a class of settings, in which a field's name may be in small letters. */
const settingsReport = /validation errors? for \w*(Setting|Conf|Env)/;
const readsVariable = /environ|getenv|\benv\b/i;
/** Every process has these, or is meant to lack them. */
const ownVariables =
  /^(PATH|HOME|TMPDIR|LANG|PWD|NODE_ENV|NODE_OPTIONS|PYTHONPATH|VIRTUAL_ENV|NO_COLOR|GHOST_\w+)$/;
const shortestTellingValue = 8;

export function explainMissingSetting(
  failure: Failure,
  envFiles: EnvFile[],
  project: Project,
  packageDir: string,
): Diagnosis | undefined {
  const text = `${failure.type ?? ''}: ${failure.message}`;
  const line = failure.kind === 'error' ? readFailingLine(failure, project.root) : '';
  const words = new Set(`${settingsReport.test(text) ? text.toUpperCase() : text} ${line}`.match(/\w+/g));
  const files = envFiles.filter((file) => concernsPackage(file, packageDir));
  const loaded = files.filter(isLoadedByTests);
  // The one that tests load goes before `.env.production`, which may have the same names.
  for (const file of new Set([...loaded, ...files])) {
    const names = findNamesAtFault(file, text, words);
    if (names.length > 0) return describeWithheld(file, names);
  }
  if (failure.kind !== 'error' || !(line || saysMissing.test(text))) return undefined;
  const defined = new Set(loaded.flatMap((file) => Object.keys(parseValues(file.text))));
  const { user } = project.variables;
  const passed = passedVariables(user);
  const isScrubbed = (name: string) =>
    Boolean(user[name]) && !(name in passed) && !defined.has(name) && !ownVariables.test(name);
  // `USER` and `EDITOR` are also plain words.
  const isDistinct = (name: string) =>
    name.includes('_') || line.includes(name) || failure.type === 'KeyError';
  const names = [...words].filter((name) => /^[A-Z]\w+$/.test(name) && isScrubbed(name) && isDistinct(name));
  if (names.length === 0) return undefined;
  return describeScrubbed(names.sort(), user.GHOST_SANDBOX_ENV);
}

/** For a failure that gives no hint itself, and that no edit explains. `readCode` gives what the test runs, which is costly to find. */
export function explainWithheldSettings(
  readCode: () => string,
  { project, toolchain }: Pick<RunEnvironment, 'project' | 'toolchain'>,
): Diagnosis | undefined {
  const nearest = viewNearestEnvFiles(project.root, toolchain.packageDir, project.variables.user);
  const files = nearest.filter((file) => isLoadedByTests(file) && file.withheld.length > 0);
  const words = new Set(files.length > 0 ? readCode().match(/\w+/g) : []);
  for (const file of files) {
    const names = file.withheld.filter((name) => words.has(name));
    if (names.length > 0) return describeWithheld(file, names);
  }
  return undefined;
}

/** Those of the package, and those above it. */
function concernsPackage({ path }: EnvFile, packageDir: string): boolean {
  const folder = join('/', parentFolder(path));
  const own = join('/', packageDir);
  return path.startsWith('../') || isWithin(own, folder) || isWithin(folder, own);
}

/** Only if it reads a variable, as `new URL(process.env.API_URL)` does. */
function readFailingLine({ frames: [frame] }: Failure, root: string): string {
  const line = frame && readSettings(join(root, frame.file))?.split('\n')[frame.line - 1];
  return line && readsVariable.test(line) ? line : '';
}

function findNamesAtFault(file: EnvFile, text: string, words: Set<string>): string[] {
  if (file.withheld.length === 0) return [];
  if (file.access === 'hidden' && text.includes(file.path)) return file.withheld;
  const seen = parseValues(file.text);
  const isWrongPassword = wrongPassword.test(text);
  return file.withheld.filter((name) => {
    const value = seen[name] ?? '';
    if (isWrongPassword && (/PASS|PWD/i.test(name) || /:\/\/.*:.*@/.test(value))) return true;
    return words.has(name) || (value.length >= shortestTellingValue && text.includes(value));
  });
}

function describeWithheld({ path, access }: EnvFile, names: string[]): Diagnosis {
  const command = allowEnvCommand(path);
  const list = names.slice(0, 5).join(', ');
  const lines =
    access === 'hidden'
      ? [
          `The tests seem to need ${path}, which lies outside the project, where the sandbox hides it.`,
          `It sets ${list}. To show it to them: \`${command}\``,
        ]
      : [
          `The tests seem to need a real value of ${path}, and the sandbox shows them a stand-in.`,
          `Give ${list} a value that works in a tracked .env.test beside it.`,
          `Or, to show them the real file: \`${command}\``,
        ];
  return { environment: lines.join('\n'), remedy: { command }, isClaim: true };
}

function describeScrubbed(names: string[], passedSoFar: string | undefined): Diagnosis {
  const all = [...(passedSoFar?.match(/\w+/g) ?? []), ...names];
  const command = `export GHOST_SANDBOX_ENV=${all.join(',')}`;
  return {
    environment: `The tests seem to need ${names.join(', ')} of your shell, which the sandbox leaves out.\nTo pass that in, run \`${command}\` and start Ghost again.`,
    remedy: { command },
    isClaim: true,
  };
}
