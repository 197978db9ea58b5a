// The requests of editors and agents, and their replies.
import type { EventOf } from '../../contracts/events.js';
import type { Basis, Finding } from '../../contracts/finding.js';
import type { Survey } from '../../coverage/survey.js';
import type { Picture, PictureNode } from '../../graph/picture.js';

/** Plain data, so that it can cross a socket. Paths are absolute. */
export interface Requests {
  /**
   * The check lane, and the examples of what is not committed yet. It writes no test. A path may be a folder or a
   * file that was deleted, and no path means the whole project.
   */
  check: { given: { paths: string[]; since?: string }; reply: Outcome };
  generate: { given: { paths: string[]; symbol?: string; force?: boolean }; reply: Outcome };
  accept: { given: { id: string }; reply: Outcome };
  dismiss: { given: { id: string }; reply: Outcome };
  /** For each symbol of a source file that can have tests. */
  tests: { given: { path: string }; reply: SymbolTests[] };
  /** `symbol` is a name, or `file#name`. */
  impact: { given: { symbol: string }; reply: Impact };
  /** With `run`, the suite may run for what no coverage report covers. */
  survey: { given: { paths: string[]; run: boolean }; reply: Survey };
}

export type Kind = keyof Requests;
export type Request<K extends Kind = Kind> = { [One in K]: { kind: One } & Requests[One]['given'] }[K];
export type Reply<K extends Kind> = Requests[K]['reply'];

export interface Outcome {
  checked: EventOf<'checked'>[];
  written: EventOf<'tests'>[];
  /** Asked about and left alone: it does not parse, is ignored, or needs nothing. */
  skipped: EventOf<'skipped'>[];
  /** What kept tests from running or from being written. */
  problems: { code: string; message: string }[];
  notices: string[];
  /** All that are open in what was asked about, old ones too, gravest first. */
  findings: Finding[];
}

export interface SymbolTests {
  symbol: string;
  line: number;
  endLine: number;
  /** Ghost's, and those of the person's that use the symbol themselves. Only Ghost's have a basis. */
  tests: { testFile: string; line: number; name?: string; basis?: Basis }[];
}

export interface Impact {
  symbol: PictureNode;
  /** The symbol and what leads to it. */
  affected: Picture;
  /** For a method: the files that call one of its name on a value whose class is not evident. */
  possibleCallers: string[];
  /** Those that load its file, nearest first. */
  testFiles: string[];
}

export { noSuchFile } from '../../select/select-files.js';
