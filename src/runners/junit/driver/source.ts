// One Java or Kotlin source file of a unit.
import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { shortHash } from '../../../project/hash.js';
import { listFiles, matches } from './files.js';
import { readOutline } from './outline.js';
import type { Unit } from './unit.js';

/** What is remembered of a source file from one compilation to the next. */
export interface Facts {
  hash: string;
  /** Of all that another file can depend on. */
  outline: string;
  /** A file that depends on it mentions one of these, or a file that does. Missing if there is no such rule. */
  names?: string[];
  origin: string;
}

export class JvmSource {
  readonly hash: string;
  /** `package/File.java`, which is all that a class knows of its source. */
  readonly origin: string;
  readonly isKotlin: boolean;
  private known?: Facts;

  /** `isAsSaved`: the compiler can read the file itself. `isProcessed`: annotation processors see it. */
  constructor(
    readonly path: string,
    readonly text: string,
    readonly isAsSaved: boolean,
    private readonly isProcessed: boolean,
  ) {
    this.hash = shortHash(text);
    this.isKotlin = path.endsWith('.kt');
    const code = text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, '');
    const folder = /(?:^|\s)package\s+([\p{L}\p{N}_$.`]+)/u.exec(
      code.split(/\b(?:import|class|fun)\s/, 1)[0] ?? '',
    )?.[1];
    this.origin = [...(folder?.replaceAll('`', '').split('.') ?? []), basename(path)].join('/');
  }

  get isCurrent(): boolean {
    return !this.isAsSaved || (existsSync(this.path) && readFileSync(this.path, 'utf8') === this.text);
  }

  get holdsTests(): boolean {
    return /@(?:[\w.]+\.)?(Parameterized|Repeated)?Test\b/.test(this.text);
  }

  /** `earlier` spares reading the text, if it is of the same. */
  facts(earlier?: Facts): Facts {
    this.known ??= earlier?.hash === this.hash ? earlier : this.read();
    return this.known;
  }

  /** The same file, in which each function with one of these lines only throws. Nothing if a line is in none. */
  stubBodies(lines: number[]): JvmSource | undefined {
    const toLine = (offset: number) => this.text.slice(0, offset).split('\n').length;
    const all = readOutline(this.text, this.isKotlin).bodies;
    const faulty = lines.map((line) =>
      all.find(({ start, end }) => toLine(start) <= line && line <= toLine(end)),
    );
    if (faulty.includes(undefined)) return undefined;
    const refusal = `throw ${this.isKotlin ? '' : 'new '}LinkageError("This function does not compile.");`;
    const text = all
      .filter((body) => faulty.includes(body))
      .reduceRight(
        (code, { start, end }) =>
          code.slice(0, start) + refusal + code.slice(start, end).replace(/[^\n]/g, '') + code.slice(end),
        this.text,
      );
    return text === this.text ? undefined : new JvmSource(this.path, text, false, this.isProcessed);
  }

  private read(): Facts {
    const { text, hash, origin, isKotlin } = this;
    const { rest, top } = readOutline(text, isKotlin);
    const isCopiedOut = isKotlin && /\b(inline|contract|JvmMultifileClass)\b/.test(text);
    // Processors make up names, and Kotlin calls operators and extensions without any that is declared at the top.
    const isNamed = this.holdsTests
      ? !(isKotlin && /\b(fun|val|var|typealias|sealed) /.test(top))
      : !isKotlin && !this.isProcessed && !origin.endsWith('package-info.java');
    const names = Array.from(
      top.matchAll(/\b(?:class|interface|enum|record|object) (?!class )(\S+)/g),
      ([, name = '']) => name,
    );
    return {
      hash,
      origin,
      outline: isCopiedOut ? hash : shortHash(rest),
      names: isNamed ? names : undefined,
    };
  }
}

/** Everything runs on the class path, so a module's declaration is left out. */
export function readSources(unit: Unit, isProcessed: boolean): JvmSource[] {
  const isCode = (path: string) =>
    unit.kotlin && path.endsWith('.kt')
      ? true
      : path.endsWith('.java') && basename(path) !== 'module-info.java';
  const paths = unit.sources.flatMap((folder) =>
    listFiles(folder).filter(
      (path) => isCode(path) && !unit.excludes.some((one) => matches(relative(folder, path), one)),
    ),
  );
  return [...new Set(paths)].map((path) => {
    const bytes = readFileSync(path);
    const text = isUtf8(bytes) ? bytes.toString() : decoded(bytes, unit.encoding);
    return new JvmSource(
      path,
      text.replace(/^\ufeff/, ''),
      isUtf8(bytes) && !text.startsWith('\ufeff'),
      isProcessed,
    );
  });
}

function decoded(bytes: Buffer, encoding = ''): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return bytes.toString('latin1');
  }
}
