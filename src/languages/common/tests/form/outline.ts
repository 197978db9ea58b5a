// Reads the outline of a test file by asking a `TestForm` what each statement is.
import type { Import } from '../../../../contracts/cases.js';
import type { TextRange } from '../../../../contracts/code-model.js';
import { Lines } from '../../../../graph/lines.js';
import type { Syntax } from '../../../syntax.js';
import { findAnnotations } from '../../declarations.js';
import { findAll, isName, isText, listTokens, readTree } from '../../tree.js';
import { dedent, lineEnd, startsLine } from '../lines.js';
import {
  type ImportStatement,
  type LineComment,
  listImports,
  type OutlineGroup,
  type OutlineTest,
  type Piece,
  type TestOutline,
} from '../outline.js';
import { collectUsedNames, ParsedCode } from './code.js';
import type { TestForm } from './form.js';

type FormGroup = OutlineGroup & { node: Syntax };
type FormPiece = { node: Syntax; groups: FormGroup[] } & Omit<Piece, 'groups'>;
export type FormTest = FormPiece & Pick<OutlineTest, 'name' | 'line'>;
/** Where a statement can list several imports, as Go's does, each is a part that can go alone. */
type ImportPart = TextRange & { imports: Import[] };

export class FormOutline implements TestOutline {
  readonly parses: boolean;
  readonly tests: FormTest[] = [];
  readonly support: FormPiece[] = [];
  readonly imports: (ImportStatement & { parts: ImportPart[] })[] = [];
  readonly groups: FormGroup[] = [];
  readonly comments: LineComment[] = [];
  readonly allComments: TextRange[];
  readonly lines: Lines;
  /** Where the statements that precede imports end. */
  headEnd = 0;
  private readonly strings: TextRange[];

  constructor(
    readonly form: TestForm,
    readonly text: string,
  ) {
    const { root, comments, errorAt } = readTree(form.shape, text);
    this.parses = errorAt === undefined;
    this.allComments = comments;
    this.lines = new Lines(text);
    this.strings = listTokens(root).filter(isText);
    for (const { start } of comments) {
      if (!text.startsWith(form.commentMark, start) || !startsLine(text, start)) continue;
      const end = lineEnd(text, start);
      this.comments.push({ start, end, words: text.slice(start + form.commentMark.length, end).trim() });
    }
    for (const node of root.named) this.read(node, []);
  }

  private read(node: Syntax, groups: FormGroup[]): void {
    if (node.type === 'attribute_item' || node.type === 'heredoc_body') return;
    const { form } = this;
    const { start, end } = node;
    const parts = this.readImportParts(node);
    const head = form.readTest(node);
    const members = form.readMembers?.(node);
    if (form.isHead?.(node)) {
      this.headEnd = end;
    } else if (parts.length > 0) {
      this.imports.push({ start, end, parts, imports: listImports(parts), isEditable: true });
    } else if (head) {
      const piece = this.readPiece(node, groups);
      this.tests.push({ ...piece, role: 'test', name: head.name, line: this.lines.at(piece.start) });
    } else if (members) {
      const group = { start, end, node, memberCount: members.length, marks: this.readMarks(node) };
      this.groups.push(group);
      for (const member of members) this.read(member, [...groups, group]);
    } else {
      // The framework may run any member, so none counts as a mere declaration.
      const piece = this.readPiece(node, groups);
      this.support.push({ ...piece, role: form.isAmbient?.(piece.code) ? 'ambient' : 'other' });
    }
  }

  private readImportParts(node: Syntax): ImportPart[] {
    const inner = node.type.startsWith('import') ? findAll(node, this.form.shape.importNodes) : [];
    const parts: ImportPart[] = [];
    for (const part of inner.length > 0 ? inner : [node]) {
      const imports = this.form.readImport(part);
      if (imports) parts.push({ start: part.start, end: part.end, imports });
    }
    return parts;
  }

  private readPiece(node: Syntax, groups: FormGroup[]): Omit<FormPiece, 'role'> {
    const annotations = findAnnotations(node);
    const range = { start: Math.min(node.start, annotations[0]?.start ?? node.start), end: node.end };
    const uses = [...new Set([node, ...annotations].flatMap((one) => [...collectUsedNames(one)]))];
    const code = dedent(this.text, range, this.strings);
    return { ...range, node, groups, uses, code, binds: readDeclaredNames(this.form, node) };
  }

  private readMarks(node: Syntax): OutlineGroup['marks'] {
    const marks = this.form.readMarks?.(node) ?? [];
    return marks.map((code) => ({
      code,
      uses: new ParsedCode(this.form, code).masked().match(/\w+/g) ?? [],
    }));
  }
}

/** The part of a statement that declares one name, as Java's `variable_declarator` and Go's `var_spec` are. */
const declarator = /declarator$|_spec$|^variable_declaration$|^(property|const)_element$/;

/** A method of a type goes wherever the type does. */
function readDeclaredNames(form: TestForm, node: Syntax): string[] {
  const own = form.readNames?.(node);
  if (own) return own;
  const name = form.shape.findOwner?.(node)?.name ?? node.get('name')?.text;
  if (name) return [name];
  const targets = findAll(node, declarator);
  const assigned = node.get('left');
  if (targets.length === 0 && assigned) targets.push(assigned);
  return targets.flatMap((target) => listTokens(target).find(isName)?.text.replace(/^\$/, '') ?? []);
}

/** The names that a piece of support declares. */
export function listDeclaredNames(form: TestForm, code: string): string[] {
  if (form.isMark?.(code)) return [];
  const [before, after] = (!form.staysOutside?.(code) && form.enclosure) || ['', ''];
  const text = `${before}${code}${after}\n`;
  return new FormOutline(form, form.asFile?.(text) ?? text).support.flatMap(({ binds }) => binds);
}
