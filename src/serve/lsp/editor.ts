// Sends messages, diagnostics and progress to the client.

import {
  type CancellationToken,
  type ClientCapabilities,
  CodeLensRefreshRequest,
  type Connection,
  type Diagnostic,
  type MessageType,
  ShowMessageNotification,
  WorkDoneProgressReporter,
} from 'vscode-languageserver/node';
import { shorten } from '../../project/wording.js';
import { plainText } from '../../report/plain-text.js';

/** What came with a request that may take long. */
export interface CommandRequest {
  token: CancellationToken;
  progress: WorkDoneProgressReporter;
}

/** All that the server says to the client. A client that has gone, or that refuses, is no failure. */
export class Editor {
  capabilities: ClientCapabilities = {};
  private readonly saidAt = new Map<string, number>();

  constructor(private readonly connection: Connection) {}

  tell(type: MessageType, text: string): void {
    this.saidAt.set(text, performance.now());
    const params = { type, message: toPlainMessage(text) };
    void attempt(() => this.connection.sendNotification(ShowMessageNotification.type, params));
  }

  /** Unless it was said after `since`, a time of `performance.now()`. */
  tellOnce(type: MessageType, text: string, since = 0): void {
    if ((this.saidAt.get(text) ?? -1) < since) this.tell(type, text);
  }

  log(text: string): void {
    void attempt(async () => this.connection.console.info(plainText(text)));
  }

  publish(uri: string, diagnostics: Diagnostic[]): void {
    void attempt(() => this.connection.sendDiagnostics({ uri, diagnostics }));
  }

  refreshLenses(): void {
    if (this.capabilities.workspace?.codeLens?.refreshSupport)
      void attempt(() => this.connection.sendRequest(CodeLensRefreshRequest.type));
  }

  async choose<T>(question: string, choices: T[], describe: (choice: T) => string): Promise<T | undefined> {
    const actions = choices.map((choice) => ({ title: toPlainMessage(describe(choice)) }));
    const answer = await attempt(() =>
      this.connection.window.showInformationMessage(toPlainMessage(question), ...actions),
    );
    return choices[actions.findIndex(({ title }) => title === answer?.title)];
  }

  get opensFiles(): boolean {
    return Boolean(this.capabilities.window?.showDocument?.support);
  }

  /** Whether it did. The line counts from 0. */
  async open(uri: string, line: number): Promise<boolean> {
    const at = { line, character: 0 };
    const params = { uri, takeFocus: true, selection: { start: at, end: at } };
    return Boolean((await attempt(() => this.connection.window.showDocument(params)))?.success);
  }

  /** The signal aborts when the user cancels. */
  async withProgress(
    title: string,
    call: CommandRequest,
    work: (signal: AbortSignal, report: (message: string) => void) => Promise<void>,
  ): Promise<void> {
    const cancel = new AbortController();
    let progress: WorkDoneProgressReporter | undefined;
    const begin = (reporter: WorkDoneProgressReporter) => {
      reporter.begin(toPlainMessage(title), undefined, undefined, true);
      progress = reporter;
    };
    const beginOwn = async () => {
      const own = await this.connection.window.createWorkDoneProgress();
      own.token.onCancellationRequested(() => cancel.abort());
      begin(own);
    };
    call.token.onCancellationRequested(() => cancel.abort());
    // The work does not wait for this, since a client may never answer.
    const begun = attempt(async () =>
      WorkDoneProgressReporter.isNullInstance(call.progress) ? beginOwn() : begin(call.progress),
    );
    try {
      await work(cancel.signal, (message) => progress?.report(toPlainMessage(message)));
    } finally {
      void begun.then(() => progress?.done());
    }
  }
}

async function attempt<T>(send: () => Promise<T>): Promise<T | undefined> {
  try {
    return await send();
  } catch {
    return undefined;
  }
}

/**
 * One line with no link and no tag in it. VS Code makes a link of `[label](command:…)` in a message, and other
 * clients render Markdown or HTML; none knows an escape that the rest would hide.
 */
export function toPlainMessage(text: string): string {
  return plainText(shorten(text, 1000))
    .replace(/\s*\n\s*/g, ' ')
    .replace(/\](?=[(:])/g, '] ')
    .replace(/<([a-z/!?][^<>]*)(>?)/gi, (_, inner, end) => `‹${inner}${end && '›'}`);
}
