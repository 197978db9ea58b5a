import { type CodeIndex, openIndex } from '../analyse/code-index.js';
import type { Project } from '../project/project.js';
import { connectModel } from '../providers/connect.js';
import type { Model } from '../providers/contract.js';
import { chooseSandbox } from '../sandbox/choose.js';
import type { Sandbox } from '../sandbox/contract.js';
import { prepareStateFolder } from '../state/state-folder.js';
import { openTokenLedger } from '../state/token-ledger.js';
import type { Emit, GhostEvent } from './events.js';

/** What the two lanes share for as long as a command runs. */
export interface Session {
  project: Project;
  index: CodeIndex;
  sandbox: Sandbox;
  model: Model | undefined;
  emit: Emit;
  /** For what would be the same at every save. */
  emitOnce(event: GhostEvent & { message: string }): void;
}

export interface SessionOptions {
  project: Project;
  emit: Emit;
  /** False under `--no-sandbox`. */
  sandbox: boolean;
}

export async function openSession({ project, emit, sandbox: sandboxed }: SessionOptions): Promise<Session> {
  await prepareStateFolder(project.root);
  const sandbox = await chooseSandbox({ optOut: !sandboxed, variables: project.variables.user });
  if (sandbox.name === 'none') {
    emit({
      type: 'notice',
      message: 'The sandbox is off: project code runs with your files and network in reach.',
    });
  }
  const index = await openIndex(project, {
    onProgress: (done, total) => emit({ type: 'progress', message: 'Indexing', done, total }),
  });
  const said = new Set<string>();
  const emitOnce: Session['emitOnce'] = (event) => {
    if (!said.has(event.message)) emit(event);
    said.add(event.message);
  };
  for (const message of index.notices) emitOnce({ type: 'notice', message });
  return { project, index, sandbox, model: modelFor(project, emit), emit, emitOnce };
}

export function modelFor(project: Project, emit: Emit): Model | undefined {
  return connectModel(project, {
    ledger: openTokenLedger(project.root),
    onProblem: ({ code, message }) => emit({ type: 'error', code, message }),
  });
}
