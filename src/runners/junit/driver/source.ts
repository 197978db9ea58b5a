// One Java or Kotlin source file of a unit, parted into its bodies and what other files can depend on.
import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { shortHash } from '../../../project/hash.js';
import { listFiles, matches } from './files.js';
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

interface Range {
  start: number;
  end: number;
}

/** What a driver can tell of a source file without a parser. Where it is unsure, it finds no body. */
interface JvmOutline {
  /** The insides of the functions, on which no other file can depend. */
  bodies: Range[];
  /** The tokens outside those, with the ends of lines. */
  rest: string;
  /** The tokens outside all brackets. */
  top: string;
}

const javaToken =
  /\/\/.*|\/\*[\s\S]*?\*\/|"""(?:\\[\s\S]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\p{L}\p{N}_$]+|\S|\n/gu;
const kotlinToken = /\/\/.*|\/\*|"""|`[^`\n]*`|'(?:\\.|[^'\\\n])*'|[\p{L}\p{N}_$]+|\S|\n/gu;
const kotlinKeyword = /^(fun|class|object|interface|val|var|constructor|init|typealias)$/;

const insides: Record<string, [inner: RegExp, closer: RegExp]> = {
  '/*': [/\/\*|\*\//g, /^\*\/$/],
  '"': [/\\.|\$\{|"|\n/g, /^["\n]$/],
  '"""': [/\$\{|"{3,}/g, /^"/],
  '${': [/"""|"|'(?:\\.|[^'\\\n])*'|[{}]/g, /^\}$/],
};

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
    (unit.kotlin && path.endsWith('.kt')) ||
    (path.endsWith('.java') && basename(path) !== 'module-info.java');
  const paths = unit.sources.flatMap((folder) =>
    listFiles(folder).filter(
      (path) => isCode(path) && !unit.excludes.some((one) => matches(relative(folder, path), one)),
    ),
  );
  return [...new Set(paths)].map((path) => {
    const bytes = readFileSync(path);
    const text = isUtf8(bytes) ? bytes.toString() : decodeLegacy(bytes, unit.encoding);
    const isAsSaved = isUtf8(bytes) && !text.startsWith('\ufeff');
    return new JvmSource(path, text.replace(/^\ufeff/, ''), isAsSaved, isProcessed);
  });
}

function decodeLegacy(bytes: Buffer, encoding = ''): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return bytes.toString('latin1');
  }
}

function readOutline(text: string, isKotlin: boolean): JvmOutline {
  const bodies: Range[] = [];
  const rest: string[] = [];
  const top: string[] = [];
  let head: string[] = [];
  let braces = 0;
  let brackets = 0;
  let body: { start: number; depth: number } | undefined;
  for (const { word, start } of tokenise(text, isKotlin)) {
    braces += Number(word === '{') - Number(word === '}');
    if (body && braces >= body.depth) continue;
    if (body) bodies.push({ start: body.start, end: start });
    body = undefined;
    if (word !== '\n' || (isKotlin && rest.at(-1) !== '\n')) rest.push(word);
    brackets += Number(word === '(') - Number(word === ')');
    if (brackets > 0 || word === '\n') continue;
    if (braces === 0) top.push(word);
    if (word === '{' && opensBody(head.join(' '), isKotlin)) body = { start: start + 1, depth: braces };
    if (/^[;{}]$/.test(word)) head = [];
    else if (isKotlin && kotlinKeyword.test(word)) head = [word];
    else head.push(word);
  }
  const isSound = braces === 0 && brackets === 0;
  return { bodies: isSound ? bodies : [], rest: isSound ? rest.join(' ') : text, top: top.join(' ') };
}

/** `head` has nothing of a list of parameters but its closing bracket. */
function opensBody(head: string, isKotlin: boolean): boolean {
  if (isKotlin) return /^fun [^=]*\)[^=]*$/.test(head);
  return /\)( throws [^)]*)?$/.test(head) && !/\b(record|class|interface|enum) /.test(head);
}

function* tokenise(text: string, isKotlin: boolean): Generator<{ word: string; start: number }> {
  const token = new RegExp(isKotlin ? kotlinToken : javaToken);
  for (let found = token.exec(text); found; found = token.exec(text)) {
    if (isKotlin) token.lastIndex = findCloser(text, found[0], token.lastIndex);
    if (!/^\/[/*]/.test(found[0]))
      yield { word: text.slice(found.index, token.lastIndex), start: found.index };
  }
}

/** Kotlin's comments nest, and its strings hold code. */
function findCloser(text: string, opener: string, from: number): number {
  const [inner, closer] = (Object.hasOwn(insides, opener) && insides[opener]) || [];
  if (!inner || !closer) return from;
  for (let at = from; ; ) {
    inner.lastIndex = at;
    const found = inner.exec(text);
    if (!found) return text.length;
    at = inner.lastIndex;
    if (closer.test(found[0])) return at;
    at = findCloser(text, found[0] === '{' ? '${' : found[0], at);
  }
}
