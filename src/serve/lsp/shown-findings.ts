// Publishes findings and unchecked symbols as diagnostics, and moves them as the text is edited.

import { unwatchFile, watchFile } from 'node:fs';
import { join } from 'node:path';
import type { Diagnostic } from 'vscode-languageserver/node';
import { DiagnosticSeverity, type Location, type Range } from 'vscode-languageserver/node';
import type { UncheckedSymbol } from '../../contracts/events.js';
import type { FailingTest, Finding } from '../../contracts/finding.js';
import { groupBy } from '../../project/collections.js';
import { followLines } from '../../project/follow-lines.js';
import { statePath } from '../../project/ghost-files.js';
import { shorten } from '../../project/wording.js';
import { knownVerdict, verdictRules } from '../../report/ci/reported.js';
import { plainLine, plainText } from '../../report/plain-text.js';
import { openFindings } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import type { ClientPath, ProjectFiles } from './documents.js';
import { codeRange, savedLines } from './documents.js';
import type { Editor } from './editor.js';

type Subject = Finding | UncheckedSymbol;

const isFinding = (subject: Subject): subject is Finding => 'id' in subject;

interface Open {
  subject: Subject;
  /** The text that its line was counted in. */
  counted: string[];
  shown?: Shown[];
}

interface Shown {
  uri: string;
  subject: Subject;
  diagnostic: Diagnostic;
}

const folders = ['findings', 'unchecked'];
const lookMs = 300;
const mostRelated = 10;

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

/** Keeps a project's diagnostics in line with `.ghost/findings/` and `.ghost/unchecked/`, whoever writes there. */
export class ShownFindings {
  private open: Open[] = [];
  private saved = new Map<string, string[]>();
  private shown = new Map<string, Shown[]>();
  private reading = Promise.resolve();
  private isQueued = false;
  private isClosed = false;
  private readonly onChange = () => void this.read();

  constructor(
    private readonly files: ProjectFiles,
    private readonly editor: Editor,
    private readonly onError: (error: unknown) => void,
  ) {
    // Each record is renamed into the folder, which moves its time. A watch could not begin before the folder exists.
    for (const folder of folders)
      watchFile(statePath(files.root, folder), { interval: lookMs }, this.onChange);
    void this.read();
  }

  in(uri: string): { finding: Finding; diagnostic: Diagnostic }[] {
    return (this.shown.get(uri) ?? []).flatMap(({ subject, diagnostic }) =>
      isFinding(subject) ? { finding: subject, diagnostic } : [],
    );
  }

  read(): Promise<void> {
    if (!this.isQueued) this.reading = this.reading.then(() => this.readNow()).catch(this.onError);
    this.isQueued = true;
    return this.reading;
  }

  /** After a document was opened, edited or closed. */
  follow({ uri, real }: ClientPath): void {
    const touched = this.open.filter(({ subject }) =>
      listFiles(subject).some((file) => join(this.files.root, file) === real),
    );
    for (const one of touched) one.shown = undefined;
    if (touched.length > 0) this.draw(uri);
  }

  clear(): void {
    this.open = [];
    this.draw();
  }

  close(): void {
    this.isClosed = true;
    for (const folder of folders) unwatchFile(statePath(this.files.root, folder), this.onChange);
  }

  /** Sends what has changed. A client may lose the marks of a document that was `edited`. */
  private draw(edited?: string): void {
    if (this.isClosed) return;
    const earlier = this.shown;
    for (const one of this.open) one.shown ??= this.place(one);
    this.shown = groupBy(
      this.open.flatMap(({ shown = [] }) => shown),
      ({ uri }) => uri,
    );
    // Two spellings may be one file to the client, so the one that has gone is cleared first.
    for (const uri of earlier.keys()) if (!this.shown.has(uri)) this.editor.publish(uri, []);
    const listDiagnostics = (shown: Shown[] = []) => shown.map(({ diagnostic }) => diagnostic);
    for (const [uri, shown] of this.shown) {
      const before = listDiagnostics(earlier.get(uri));
      const now = listDiagnostics(shown);
      if (uri === edited || JSON.stringify(before) !== JSON.stringify(now)) this.editor.publish(uri, now);
    }
  }

  private place({ subject, counted }: Open): Shown[] {
    return this.files.listViews(subject.file).map(({ uri, lines = this.saved.get(subject.file) ?? [] }) => {
      const range = codeRange(lines, followLines(counted, lines)((Math.floor(subject.line) || 1) - 1));
      const diagnostic = isFinding(subject)
        ? toDiagnostic(subject, range, this.failingTests(subject))
        : toUncheckedDiagnostic(subject, range);
      return { uri, subject, diagnostic };
    });
  }

  private async readNow(): Promise<void> {
    this.isQueued = false;
    const { root } = this.files;
    const subjects = [...(await openFindings(root)), ...(await readUncheckedSymbols(root))];
    const saved = new Map<string, string[]>();
    for (const file of new Set(subjects.flatMap(listFiles)))
      saved.set(file, await savedLines(join(root, file)));
    // A record that is as it was still counts in the old text, whatever was saved since.
    const counted = new Map(this.open.map(({ subject, counted }) => [subjectKey(subject), counted]));
    this.open = subjects.map((subject) => ({
      subject,
      counted: counted.get(subjectKey(subject)) ?? saved.get(subject.file) ?? [],
    }));
    this.saved = saved;
    this.draw();
  }

  private failingTests(finding: Finding) {
    return inSuite(finding).map(({ testFile, name }) => {
      const [{ uri, lines = this.saved.get(testFile) ?? [] }] = this.files.listViews(testFile);
      return { name, location: { uri, range: codeRange(lines, lineOfTest(lines, name)) } };
    });
  }
}

function subjectKey(subject: Subject): string {
  const words = isFinding(subject) ? [subject.id, subject.summary] : [subject.symbol, subject.reason];
  return JSON.stringify([subject.file, subject.line, words]);
}

/** A held test is in no file, and one that several classes inherit fails once in each. */
function inSuite({ failingTests }: Finding): FailingTest[] {
  const written = failingTests.filter(({ held, stillPasses }) => !held && !stillPasses);
  return [...new Map(written.map((one) => [`${one.testFile}\0${one.name}`, one])).values()].slice(
    0,
    mostRelated,
  );
}

function listFiles(subject: Subject): string[] {
  const tests = isFinding(subject) ? inSuite(subject) : [];
  return [subject.file, ...tests.map(({ testFile }) => testFile)];
}

function toUncheckedDiagnostic({ symbol, reason }: UncheckedSymbol, range: Range): Diagnostic {
  const subject = symbol && `${plainLine(shorten(symbol, 100))}. `;
  const message = `unchecked: ${subject}${plainText(shorten(reason, 1000))}`;
  return { range, severity: severities.note, source: 'ghost', code: 'unchecked', message };
}

function toDiagnostic(
  finding: Finding,
  range: Range,
  tests: { name: string; location: Location }[],
): Diagnostic {
  return {
    range,
    severity: severities[verdictRules[knownVerdict(finding)].level],
    source: 'ghost',
    code: finding.id,
    message: formatMessage(finding),
    ...(tests.length > 0 && {
      relatedInformation: tests.map(({ name, location }) => ({
        location,
        message: name ? `${plainLine(shorten(name, 200))} fails` : 'This test file fails',
      })),
    }),
  };
}

/** The first line stands alone, since beside the code there is room for no more. */
function formatMessage(finding: Finding): string {
  const { summary, detail, change, reproduction } = finding;
  const verdict = knownVerdict(finding);
  const value = (text: string) => plainLine(shorten(text, 200));
  const part = (text: string | undefined, most: number) => text && plainText(shorten(text, most)).trimEnd();
  const headline =
    verdict === 'changed' && change
      ? `${value(change.input)} gave ${value(change.before)}, now ${value(change.now)}`
      : part(summary, 600);
  return [
    `${verdict}: ${headline}`,
    part(detail, 500),
    reproduction && `\nTo reproduce:\n${part(reproduction, 2000)}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * The line of a test, from 0. A runner reports its name behind those of its groups, and before its parameters, so
 * the longest end of the name that the file holds as a title or declares is taken.
 */
export function lineOfTest(lines: string[], reported: string): number {
  for (const name of [reported, reported.replace(/(\[.*\]|\(.*\)|\/.*| with data set .*)$/, '')]) {
    for (const { index } of name.slice(0, 300).matchAll(/(?<=^|[\s.:#])[^\s.:#]/g)) {
      const end = name.slice(index);
      const declared = /^[\p{ID_Continue}$]+$/u.test(end) ? end : undefined;
      const line = lines.findIndex(
        (text) =>
          ['"', "'", '`'].some((quote) => text.includes(quote + end + quote)) ||
          (declared && (text.includes(` ${declared}(`) || text.endsWith(` ${declared}`))),
      );
      if (line >= 0) return line;
    }
  }
  return 0;
}
