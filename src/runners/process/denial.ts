import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import { ownFolders } from '../../sandbox/linux/namespace.js';

const optOut = 'or run Ghost with `--no-sandbox` if you trust this project.';

const noNetwork =
  /\b(?:ENETUNREACH|EHOSTUNREACH|EAI_AGAIN|ENOTFOUND|gaierror|Network is unreachable|Temporary failure in name resolution|Name or service not known|nodename nor servname|connect EPERM)\b/;
const readOnly = /\b(?:EROFS|Read-only file system)\b/;
const unreadable = /\b(?:ENOENT|EACCES|EPERM|No such file or directory|Permission denied|not permitted)\b/;

/** The cause and the remedy, if the failure is the sandbox saying no. */
export function sandboxDenial(failure: Failure, runEnvironment: RunEnvironment): string | undefined {
  if (runEnvironment.sandbox.name === 'none') return undefined;
  const text = `${failure.type ?? ''}: ${failure.message}`;
  if (noNetwork.test(text)) {
    return `The code tried to reach the network, which the sandbox does not allow.\nMock the call, ${optOut}`;
  }
  if (readOnly.test(text)) {
    return `The code tried to write where the sandbox is read-only.\nWrite to the temporary folder, ${optOut}`;
  }
  const hidden = unreadable.test(text) ? hiddenFile(text, runEnvironment) : undefined;
  return (
    hidden &&
    `The code tried to read ${hidden}, which the sandbox hides.\nGive the test its own copy, name it in GHOST_SANDBOX_READ, ${optOut}`
  );
}

/** Only a file that exists outside the sandbox: one that is missing everywhere is the code's own affair. */
function hiddenFile(text: string, { project }: RunEnvironment): string | undefined {
  const path = /'([^'\n]{1,1000})'/.exec(text)?.[1];
  if (!path) return undefined;
  const home = project.variables.user.HOME ?? homedir();
  const prefix = [home, ownFolders.home].find((folder) => path.startsWith(`${folder}/`));
  const inHome = prefix && path.slice(prefix.length + 1);
  return inHome && existsSync(join(home, inHome)) ? `~/${inHome}` : undefined;
}
