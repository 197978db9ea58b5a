// Calls cargo, and reads its JSON messages.
import { resolve } from 'node:path';
import { follow, type Watch } from '../../driver/execute.js';
import type { CompileError } from '../../driver/job.js';
import type { FeatureChoice } from './features.js';

export interface CargoDetails {
  cargo: string;
  /** The compiler's. */
  version: string;
  host: string;
  /** The user's folders of downloaded crates. */
  caches: string[];
  /** For the cargo home that stands in for the user's. */
  configuration: string;
  ownHarnesses: string[];
  featureChoices: FeatureChoice[];
  limitSeconds: number;
}

export interface CargoTarget {
  name: string;
  kind: string[];
  src_path: string;
  test: boolean;
  doctest: boolean;
  'required-features'?: string[];
}

interface Span {
  file_name: string;
  line_start: number;
  is_primary: boolean;
  label: string | null;
  suggested_replacement: string | null;
  expansion: { span: Span } | null;
}

interface Diagnostic {
  level: string;
  message: string;
  spans: Span[];
  children: Diagnostic[];
}

/** How cargo would start one program of tests. */
export interface TestProgram {
  executable: string;
  env: Record<string, string>;
}

type Message =
  | { reason: 'compiler-message'; target: CargoTarget; message: Diagnostic }
  | { reason: 'compiler-artifact'; target: CargoTarget; executable: string | null; features: string[] }
  | ({ reason: 'ghost-launch' } & TestProgram);

export interface CrateError extends CompileError {
  /** The root file of the crate that has it. */
  target: string;
}

export interface CargoResult {
  ok: boolean;
  timedOut: boolean;
  errors: CrateError[];
  /** By the root file of the target. */
  launches: Map<string, TestProgram>;
  /** Those that the programs of tests were built with. A dev-dependency can add to what was asked for. */
  features: string[];
  /** All that is no message. */
  lines: string[];
}

export class Cargo {
  constructor(
    private readonly program: string,
    private readonly env: Record<string, string>,
    /** The compiler's paths start here. */
    readonly workspace: string,
    private readonly featureFlags: string[],
  ) {}

  async run([command = '', ...args]: string[], watch: Watch = {}): Promise<CargoResult> {
    const built: Omit<CargoResult, 'ok' | 'timedOut'> = {
      errors: [],
      launches: new Map(),
      features: [],
      lines: [],
    };
    const roots = new Map<string, string>();
    const onLine = (line: string) => {
      const message = parseJsonTail<Message>(line, '{"reason":');
      if (!message) built.lines.push(line);
      else if (message.reason === 'compiler-message') built.errors.push(...this.readErrors(message));
      else if (message.reason === 'compiler-artifact' && message.executable) {
        roots.set(message.executable, resolve(message.target.src_path));
        built.features = message.features;
      } else if (message.reason === 'ghost-launch')
        built.launches.set(roots.get(message.executable) ?? '', message);
    };
    const flags = [command, '--message-format=json', ...this.featureFlags, ...args];
    return { ...built, ...(await follow(this.program, flags, { ...watch, env: this.env, onLine })) };
  }

  private readErrors({ target, message }: { target: CargoTarget; message: Diagnostic }): CrateError[] {
    const primary = message.spans.find(({ is_primary }) => is_primary);
    if (message.level !== 'error' || !primary) return [];
    let span = primary;
    while (span.expansion) span = span.expansion.span;
    const notes = message.children.map(({ level, message, spans }) => {
      const suggestion = spans[0]?.suggested_replacement?.trim();
      return `\n  ${level}: ${message}${suggestion ? `: \`${suggestion}\`` : ''}`;
    });
    return [
      {
        target: resolve(target.src_path),
        file: resolve(this.workspace, span.file_name),
        line: span.line_start,
        message: `${message.message}${primary.label ? `: ${primary.label}` : ''}${notes.join('')}`,
      },
    ];
  }
}

/** A test's own output may stand before it on the line. */
export function parseJsonTail<Value>(line: string, opening: string): Value | undefined {
  try {
    return line.includes(opening) ? JSON.parse(line.slice(line.indexOf(opening))) : undefined;
  } catch {
    return undefined;
  }
}
