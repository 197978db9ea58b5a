import { MessageType } from 'vscode-languageserver/node';
import type { Emit } from '../../contracts/events.js';
import type { Outcome, Request } from '../../pipeline/requests/contract.js';
import { counted } from '../../project/wording.js';
import { failureEvent } from '../../report/failure.js';
import type { Call, Editor } from './editor.js';
import type { OpenProject } from './open-project.js';

interface Errand {
  title: string;
  request: Request<'accept' | 'dismiss' | 'generate'>;
  describe(outcome: Outcome): string;
}

/** Does what the user chose, with progress, and ends with a short result or the error. */
export function runRequest(editor: Editor, project: OpenProject, call: Call, errand: Errand): Promise<void> {
  const began = performance.now();
  // The daemon tells its listeners too, of whom this editor is one.
  const complain = (message: string) => editor.tellOnce(MessageType.Error, message, began);
  return editor.withProgress(errand.title, call, async (signal, report) => {
    const onEvent: Emit = (event) => event.type === 'progress' && report(event.message);
    try {
      const outcome = await project.daemon.ask(errand.request, { signal, onEvent });
      for (const notice of outcome.notices) editor.tellOnce(MessageType.Warning, notice);
      for (const { message } of outcome.problems) complain(message);
      if (outcome.problems.length === 0 || outcome.written.length > 0)
        editor.tell(MessageType.Info, errand.describe(outcome));
    } catch (error) {
      if (!signal.aborted && !project.daemon.isClosed) complain(failureEvent(error).message);
    }
    await project.refresh();
  });
}

export function describeAccepted(id: string, { findings }: Outcome): string {
  return findings.some((finding) => finding.id === id)
    ? `${id} is still open. \`ghost findings ${id}\` says why.`
    : `Accepted ${id}.`;
}

export function describeGenerated(subject: string, { written, skipped, findings }: Outcome): string {
  const kept = written.filter(({ kept }) => kept > 0);
  const result =
    kept.length > 0
      ? `Wrote ${kept.map(({ kept, testFile }) => `${counted(kept, 'test')} in ${testFile}`).join(' and ')}.`
      : `No new tests for ${subject}: ${skipped[0]?.reason ?? 'none was worth keeping'}.`;
  return findings.length > 0 ? `${result} ${counted(findings.length, 'open finding')}.` : result;
}
