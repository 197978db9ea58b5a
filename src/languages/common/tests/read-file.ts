import type { Import } from '../../../contracts/cases.js';
import type { FoundTest } from '../../../contracts/test-syntax.js';
import { Lines } from '../../../graph/lines.js';
import type { Syntax } from '../../syntax.js';
import { annotationsOf } from '../declarations.js';
import { findAll, isName, isText, readTree, tokensOf } from '../tree.js';
import { Code, namesUsedIn } from './code.js';
import type { TestForm } from './form.js';
import { dedent, lineEnd, lineStart, startsLine } from './lines.js';
import type { Range } from './splice.js';
import { importsFor, type Names, neededBy } from './suite-syntax.js';

export interface Piece extends Range, Names {
  node: Syntax;
  code: string;
  /** Outermost first. */
  holders: Syntax[];
}

export interface TestPiece extends Piece {
  name: string;
  line: number;
  /** The line comment directly above it. */
  comment?: Range;
}

export interface ImportStatement extends Range {
  parts: (Range & { imports: Import[] })[];
}

/** A file of tests, taken apart. */
export class TestFile {
  readonly tests: TestPiece[] = [];
  readonly support: Piece[] = [];
  readonly statements: ImportStatement[] = [];
  readonly holders: Syntax[] = [];
  readonly comments: Range[];
  readonly lines: Lines;
  readonly errorAt: number | undefined;
  /** Where the statements that precede imports end. */
  headEnd = 0;
  private readonly strings: Range[] = [];

  constructor(
    private readonly form: TestForm,
    readonly text: string,
  ) {
    const { root, comments, errorAt } = readTree(form.shape, text);
    [this.comments, this.errorAt, this.lines] = [comments, errorAt, new Lines(text)];
    this.strings = tokensOf(root).filter(isText);
    this.read(root.named, []);
  }

  get imports(): Import[] {
    return this.statements.flatMap(({ parts }) => parts.flatMap(({ imports }) => imports));
  }

  /** The support that these tests need, and every name that they or it read. Only what a test can see counts. */
  needsOf(tests: Piece[]): { pieces: Piece[]; names: Set<string> } {
    const seen = this.support.filter(({ holders }) =>
      tests.some((test) => holders.every((holder) => test.holders.includes(holder))),
    );
    const ambient = seen.filter(({ code }) => this.form.isAmbient?.(code));
    const marks = tests.flatMap((test) => this.marksOf(test));
    const marked = marks.flatMap((mark) => new Code(this.form, mark).masked().match(/\w+/g) ?? []);
    const { pieces, names } = neededBy(
      [...[...tests, ...ambient].flatMap(({ uses }) => uses), ...marked],
      seen,
    );
    return { pieces: seen.filter((one) => ambient.includes(one) || pieces.includes(one)), names };
  }

  found(test: TestPiece): FoundTest {
    const { name, code, line, comment } = test;
    const { pieces, names } = this.needsOf([test]);
    const words =
      comment && this.text.slice(comment.start + this.form.commentMark.length, comment.end).trim();
    const support = [...this.marksOf(test), ...pieces.map((piece) => piece.code)];
    return {
      name,
      code,
      line,
      imports: importsFor(names, this.imports),
      support,
      ...(words && { comment: words }),
    };
  }

  private marksOf({ holders }: Piece): string[] {
    return holders.flatMap((holder) => this.form.marksOf?.(holder) ?? []);
  }

  private read(nodes: Syntax[], holders: Syntax[]): void {
    const { form } = this;
    for (const node of nodes) {
      if (node.type === 'attribute_item' || node.type === 'heredoc_body') continue;
      const parts = this.importsIn(node);
      const [head, members] = [form.testIn(node), form.membersOf?.(node)];
      if (form.isHead?.(node)) this.headEnd = node.end;
      else if (parts.length > 0) this.statements.push({ start: node.start, end: node.end, parts });
      else if (head) {
        const piece = this.pieceOf(node, holders);
        const line = this.lines.at(piece.start);
        this.tests.push({ ...piece, name: head.name, line, comment: this.commentAbove(piece.start) });
      } else if (members) {
        this.holders.push(node);
        this.read(members, [...holders, node]);
      } else this.support.push(this.pieceOf(node, holders));
    }
  }

  private importsIn(node: Syntax): ImportStatement['parts'] {
    const inner = /^import/.test(node.type) ? findAll(node, this.form.shape.importNodes) : [];
    return (inner.length > 0 ? inner : [node]).flatMap((part) => {
      const imports = this.form.readImport(part);
      return imports ? [{ start: part.start, end: part.end, imports }] : [];
    });
  }

  private pieceOf(node: Syntax, holders: Syntax[]): Piece {
    const marks = annotationsOf(node);
    const range = { start: Math.min(node.start, marks[0]?.start ?? node.start), end: node.end };
    const uses = [...new Set([node, ...marks].flatMap((one) => [...namesUsedIn(one)]))];
    const code = dedent(this.text, range, this.strings);
    return { ...range, node, holders, uses, code, binds: declaredBy(this.form, node) };
  }

  private commentAbove(at: number): Range | undefined {
    const { text } = this;
    const above = lineStart(text, Math.max(0, lineStart(text, at) - 1));
    const comment = this.comments.find(({ start }) => start >= above && start < lineStart(text, at));
    const isOwnLine =
      comment && startsLine(text, comment.start) && text.startsWith(this.form.commentMark, comment.start);
    return isOwnLine ? { start: comment.start, end: lineEnd(text, comment.start) } : undefined;
  }
}

/** A method of a type goes wherever the type does. */
function declaredBy(form: TestForm, node: Syntax): string[] {
  const own = form.namesOf?.(node);
  const name = form.shape.ownerOf?.(node)?.name ?? node.get('name')?.text;
  if (own || name) return own ?? [name ?? ''];
  const declarators = findAll(node, /declarator$|_spec$|^variable_declaration$|^(property|const)_element$/);
  const targets = declarators.length > 0 ? declarators : [node.get('left') ?? []].flat();
  return targets.flatMap((target) => tokensOf(target).find(isName)?.text.replace(/^\$/, '') ?? []);
}

/** The names that a piece of support declares. */
export function namesDeclaredIn(form: TestForm, code: string): string[] {
  const [before, after] = form.staysOutside?.(code) ? ['', ''] : (form.enclosure ?? ['', '']);
  const text = `${before}${code}${after}\n`;
  return form.isMark?.(code)
    ? []
    : new TestFile(form, form.asFile?.(text) ?? text).support.flatMap(({ binds }) => binds);
}
