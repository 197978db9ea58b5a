// Says whether a failure comes of what the sandbox keeps from the tests: services, settings, the network or files.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { ownFolders } from '../../sandbox/linux/namespace.js';
import { explainMissingService } from './missing-service.js';
import { explainMissingSetting } from './missing-setting.js';
import type { Diagnosis } from './remedy.js';

const optOut = 'or run Ghost with `--no-sandbox` if you trust this project.';

const noNetwork =
  /\b(?:ENETUNREACH|EHOSTUNREACH|EAI_AGAIN|ENOTFOUND|gaierror|Network is unreachable|Temporary failure in name resolution|Name or service not known|nodename nor servname|connect EPERM)\b/;
const readOnly = /\b(?:EROFS|Read-only file system)\b/;
const unreadable = /\b(?:ENOENT|EACCES|EPERM|No such file or directory|Permission denied|not permitted)\b/;

/** A search meets the same failure thousands of times, and explaining it reads files. */
const explained = new WeakMap<RunEnvironment, Map<string, Diagnosis | undefined>>();

/** `stack` has the paths of all frames, those of libraries too. */
export function explainIsolation(
  failure: Failure,
  stack: string,
  box: Box,
  runEnvironment: RunEnvironment,
): Diagnosis | undefined {
  const known = explained.get(runEnvironment) ?? new Map<string, Diagnosis | undefined>();
  const key = JSON.stringify([failure.kind, failure.type, failure.message, failure.frames[0]]);
  if (!known.has(key))
    explained.set(runEnvironment, known.set(key, explain(failure, stack, box, runEnvironment)));
  return known.get(key);
}

function explain(
  failure: Failure,
  stack: string,
  box: Box,
  runEnvironment: RunEnvironment,
): Diagnosis | undefined {
  const service = explainMissingService(failure, stack, runEnvironment);
  if (service && failure.kind === 'error') return service;
  // An assertion may quote the test's own data. But Go, for one, reports every error so.
  if (service?.remedy) return { ...service, isClaim: true };
  const { project, toolchain } = runEnvironment;
  return explainMissingSetting(failure, box.env.files, project, toolchain.packageDir);
}

/** The cause and the remedy, if the failure is the sandbox saying no. */
export function explainDenial(
  failure: Failure,
  { sandbox, project }: Pick<RunEnvironment, 'sandbox' | 'project'>,
): string | undefined {
  if (sandbox.name === 'none') return undefined;
  const text = `${failure.type ?? ''}: ${failure.message}`;
  if (noNetwork.test(text)) {
    return `The code tried to reach the network, which the sandbox does not allow.\nMock the call, ${optOut}`;
  }
  if (readOnly.test(text)) {
    return `The code tried to write where the sandbox is read-only.\nWrite to the temporary folder, ${optOut}`;
  }
  const hidden = unreadable.test(text) && findHiddenFile(text, project.variables.user.HOME);
  if (!hidden) return undefined;
  return `The code tried to read ${hidden}, which the sandbox hides.\nGive the test its own copy, name it in GHOST_SANDBOX_READ, ${optOut}`;
}

/** Only a file that exists outside the sandbox: one that is missing everywhere is the code's own affair. */
function findHiddenFile(text: string, home = homedir()): string | undefined {
  const path = /'([^'\n]{1,1000})'/.exec(text)?.[1];
  if (!path) return undefined;
  const prefix = [home, ownFolders.home].find((folder) => path.startsWith(`${folder}/`));
  const inHome = prefix && path.slice(prefix.length + 1);
  return inHome && existsSync(join(home, inHome)) ? `~/${inHome}` : undefined;
}
