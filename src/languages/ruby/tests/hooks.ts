import { Code, namesUsedIn, withPrologue } from '../../common/tests/code.js';
import type { TestForm } from '../../common/tests/form.js';
import type { TestCode } from '../../contract/test-syntax.js';
import type { Syntax } from '../../syntax.js';
import { indent } from '../../test-syntax/lines.js';
import { bodyText, calleeOf, helperNames, statementsOf } from './nodes.js';

interface Piece {
  code: string;
  node: Syntax;
  body: string;
  /** Of a `let` or a `subject`. */
  names: string[];
  runsFirst: boolean;
}

/**
 * Writes `let`, `subject` and `before` out inside the test. A `let` is lazy and an inner one replaces an outer
 * one, so they cannot go there in the order in which they were written.
 */
export function withHooksInside(form: TestForm, given: TestCode): TestCode {
  const pieces = given.support.flatMap((code) => pieceOf(form, code) ?? []);
  const others = given.support.filter((code) => !pieces.some((piece) => piece.code === code));
  const usesOf = (code: string) => [...namesUsedIn(new Code(form, code).root)];
  const helperFor = (name: string) => pieces.findLast(({ names }) => names.includes(name));
  // A helper method cannot see a test's variables.
  if (pieces.length === 0 || others.flatMap(usesOf).some(helperFor)) return given;

  const written = new Set<Piece>();
  const lines: string[] = [];
  const named = (code: string) =>
    new Code(form, code).renamed('subject', helperFor('subject')?.names[0] ?? 'subject');
  const writeNeedsOf = (code: string) => usesOf(code).map(helperFor).forEach(write);
  function write(piece: Piece | undefined): void {
    if (!piece || written.has(piece)) return;
    written.add(piece);
    writeNeedsOf(piece.body);
    const value =
      statementsOf(piece.node).length > 1 ? `begin\n${indent(piece.body, form.indent, [])}\nend` : piece.body;
    if (piece.body) lines.push(piece.names[0] ? `${piece.names[0]} = ${named(value)}` : named(piece.body));
  }
  for (const piece of pieces.filter(({ runsFirst }) => runsFirst))
    write(helperFor(piece.names[0] ?? '') ?? piece);
  const code = withLateValues(form, named(given.code), (name) => {
    const piece = helperFor(name);
    return piece && !written.has(piece) && !piece.body.includes('\n') ? piece.body : undefined;
  });
  writeNeedsOf(code);
  const test = { ...given, code, support: others };
  return lines.length > 0 ? withPrologue(form, test, lines.join('\n')) : test;
}

function pieceOf(form: TestForm, code: string): Piece | undefined {
  const { root } = new Code(form, code);
  const [node] = root.named;
  if (!node) return undefined;
  const names = helperNames(node) ?? [];
  const runsFirst = /^(before|setup|let!|subject!)$/.test(calleeOf(node) || (node.get('name')?.text ?? ''));
  const body = bodyText(node, root.text).replace(/^super(\(\))?$\n?/m, '');
  return names.length > 0 || runsFirst ? { code, node, body, names, runsFirst } : undefined;
}

/** In `expect { subject }.to raise_error`, the value must be computed inside the block. */
function withLateValues(
  form: TestForm,
  text: string,
  valueFor: (name: string) => string | undefined,
): string {
  const code = new Code(form, text);
  const isWatched = (node: Syntax) =>
    node.type === 'identifier' &&
    /^(block_body|body_statement)$/.test(node.parent?.type ?? '') &&
    /^(expect|assert_\w+)$/.test(calleeOf(node.parent?.parent?.parent));
  return code.with(
    code.nodes(isWatched).flatMap(({ start, end, text: name }) => {
      const value = valueFor(name);
      const isOnce = code.nodes((node) => node.type === 'identifier' && node.text === name).length === 1;
      return value ? [{ start, end, text: isOnce ? value : `${name} = ${value}` }] : [];
    }),
  );
}
