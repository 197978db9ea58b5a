import type { TestCode } from '../../../contracts/test-syntax.js';
import { Code, namesUsedIn, withPrologue } from '../../common/tests/code.js';
import type { TestForm } from '../../common/tests/form.js';
import { indent, indentAt } from '../../common/tests/lines.js';
import { insertion, type Splice } from '../../common/tests/splice.js';
import type { Syntax } from '../../syntax.js';
import { bodyText, calleeOf, helperNames, statementsOf } from './nodes.js';

interface Piece {
  code: string;
  /** Its statements, or for a `let` one expression. */
  body: string;
  /** Of a `let` or a `subject`. */
  names: string[];
  runsFirst: boolean;
}

/**
 * Writes `let`, `subject` and `before` out inside the test. A `let` is lazy and an inner one replaces an outer
 * one, so each goes where it is first used. `tested` is the name of the method under test.
 */
export function withHooksInside(form: TestForm, given: TestCode, tested: string): TestCode {
  const pieces: Piece[] = [];
  for (const code of given.support) pieces.push(...pieceOf(form, code, pieces));
  const others = given.support.filter((code) => !pieces.some((piece) => piece.code === code));
  const helperFor = (name: string) => pieces.findLast(({ names }) => names.includes(name));
  const usesOf = (code: string) => namesIn(new Code(form, code).root);
  // A helper method cannot see a test's variables.
  if (pieces.length === 0 || others.flatMap(usesOf).some(helperFor)) return given;

  const written = new Set<Piece>();
  const named = (code: string) =>
    new Code(form, code).renamed('subject', helperFor('subject')?.names[0] ?? 'subject');
  function linesFor(piece: Piece | undefined): string[] {
    if (!piece || written.has(piece)) return [];
    written.add(piece);
    const [name] = piece.names;
    const own = name ? `${name} = ${named(piece.body || 'nil')}` : named(piece.body);
    return [...usesOf(piece.body).map(helperFor).flatMap(linesFor), own].filter(Boolean);
  }
  const callsTested = (piece: Piece | undefined, seen = written): boolean =>
    piece !== undefined &&
    !seen.has(piece) &&
    usesOf(piece.body).some(
      (name) => name === tested || callsTested(helperFor(name), new Set([...seen, piece])),
    );

  const code = new Code(form, named(given.code));
  /** In `expect { subject }.to raise_error`, the value must be computed inside the block. */
  function late(step: Syntax[], before: string[]): Splice[] {
    const isInStep = ({ start }: Syntax) => step.some((one) => one.start <= start && start < one.end);
    return step.flatMap(namesIn).flatMap((name) => {
      const piece = helperFor(name);
      const all = code.nodes(({ type, text }) => type === 'identifier' && text === name);
      const [first, ...more] = all.filter(isInStep);
      const block = first && watchedBlock(first);
      if (!piece || written.has(piece) || !block || more.some(({ start }) => start >= block.end)) return [];
      if (first.parent !== block && !callsTested(piece)) return [];
      const needs = usesOf(piece.body).map(helperFor);
      const inner = needs.filter((one) => one !== piece && callsTested(one));
      written.add(piece);
      before.push(...needs.filter((one) => !inner.includes(one)).flatMap(linesFor));
      // What a block assigns first is its own.
      if (all.some((one) => !isInStep(one))) before.push(`${name} = nil`);
      const parts = [...inner.flatMap(linesFor), (all.length > 1 ? `${name} = ` : '') + named(piece.body)];
      const text = parts.join('; ').replaceAll('\n', `\n${indentAt(code.root.text, first.start)}`);
      return [{ start: first.start, end: first.end, text: first.parent === block ? text : `(${text})` }];
    });
  }

  const prologue = pieces
    .filter(({ runsFirst }) => runsFirst)
    .flatMap((piece) => linesFor(helperFor(piece.names[0] ?? '') ?? piece));
  const splices = stepsOf(code.test?.node).flatMap((step) => {
    const before: string[] = [];
    const inside = late(step, before);
    before.push(...step.flatMap(namesIn).map(helperFor).flatMap(linesFor));
    const start = step[0]?.start ?? 0;
    const text = before.map((line) => `${line}\n`).join('');
    return [insertion(start, text.replaceAll('\n', `\n${indentAt(code.root.text, start)}`)), ...inside];
  });
  const test = { ...given, code: code.with(splices), support: others };
  return prologue.length > 0 ? withPrologue(form, test, prologue.join('\n')) : test;
}

function pieceOf(form: TestForm, code: string, outer: Piece[]): Piece[] {
  const { root } = new Code(form, code);
  const [node] = root.named;
  if (!node) return [];
  const names = helperNames(node) ?? [];
  const runsFirst = /^(before|setup|let!|subject!)$/.test(calleeOf(node) || (node.get('name')?.text ?? ''));
  const text = bodyText(node, root.text);
  if (names.length === 0)
    return runsFirst ? [{ code, body: text.replace(/^super(\(\))?$\n?/m, ''), names, runsFirst }] : [];
  const replaced = outer.findLast((piece) => piece.names.includes(names[0] ?? ''));
  const value = text.replace(/\bsuper\(\)/g, (call) => (replaced ? `(${replaced.body})` : call));
  const body = stepsOf(node).length > 1 ? `begin\n${indent(value, form.indent, [])}\nend` : value;
  return [{ code, body, names, runsFirst }];
}

/** Each statement, with what follows it and lets nothing come between. */
function stepsOf(node: Syntax | undefined): Syntax[][] {
  const steps: Syntax[][] = [];
  for (const statement of node ? statementsOf(node) : [])
    if (/^(heredoc_body|rescue|else|ensure)$/.test(statement.type)) steps.at(-1)?.push(statement);
    else steps.push([statement]);
  return steps;
}

const namesIn = (node: Syntax): string[] => [...namesUsedIn(node)];

/** The body of the block around a node that `expect` or an assertion runs. */
function watchedBlock(node: Syntax): Syntax | undefined {
  const body = node.inside('block_body', 'body_statement');
  return body && (/^(expect|assert_\w+)$/.test(calleeOf(body.parent?.parent)) ? body : watchedBlock(body));
}
