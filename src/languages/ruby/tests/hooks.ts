// Writes `let`, `subject` and `before` out inside a test, so that it needs nothing from its group.
import type { TestCode } from '../../../contracts/test-syntax.js';
import { Code, collectUsedNames, withPrologue } from '../../common/tests/code.js';
import type { TestForm } from '../../common/tests/form.js';
import { indent, readIndent } from '../../common/tests/lines.js';
import { insertion, type Splice } from '../../common/tests/splice.js';
import type { Syntax } from '../../syntax.js';
import { bodyText, calleeOf, helperNames, statementsOf } from './nodes.js';

interface Hook {
  code: string;
  /** Its statements, or for a `let` one expression. */
  body: string;
  /** Of a `let` or a `subject`. */
  names: string[];
  runsFirst: boolean;
}

/**
 * A `let` is lazy and an inner one replaces an outer one, so each goes where it is first used.
 * `tested` is the name of the method under test.
 */
export function withHooksInside(form: TestForm, given: TestCode, tested: string): TestCode {
  const hooks: Hook[] = [];
  for (const code of given.support) {
    const hook = readHook(form, code, hooks);
    if (hook) hooks.push(hook);
  }
  const others = given.support.filter((code) => !hooks.some((hook) => hook.code === code));
  const findHook = (name: string) => hooks.findLast(({ names }) => names.includes(name));
  const listUses = (code: string) => listNames(new Code(form, code).root);
  // A helper method cannot see a test's variables.
  if (hooks.length === 0 || others.flatMap(listUses).some(findHook)) return given;

  const written = new Set<Hook>();
  const nameSubject = (code: string) =>
    new Code(form, code).renamed('subject', findHook('subject')?.names[0] ?? 'subject');
  /** The lines for a hook, after those for the hooks that it uses. Nothing if it is written already. */
  function writeOnce(hook: Hook | undefined): string[] {
    if (!hook || written.has(hook)) return [];
    written.add(hook);
    const [name] = hook.names;
    const own = name ? `${name} = ${nameSubject(hook.body || 'nil')}` : nameSubject(hook.body);
    return [...listUses(hook.body).map(findHook).flatMap(writeOnce), own].filter(Boolean);
  }
  const callsTested = (hook: Hook | undefined, seen = written): boolean =>
    hook !== undefined &&
    !seen.has(hook) &&
    listUses(hook.body).some(
      (name) => name === tested || callsTested(findHook(name), new Set([...seen, hook])),
    );

  const code = new Code(form, nameSubject(given.code));
  /** In `expect { subject }.to raise_error`, the value must be computed inside the block. */
  function writeInsideBlocks(step: Syntax[], before: string[]): Splice[] {
    const isInStep = ({ start }: Syntax) => step.some((one) => one.start <= start && start < one.end);
    return step.flatMap(listNames).flatMap((name) => {
      const hook = findHook(name);
      const all = code.nodes(({ type, text }) => type === 'identifier' && text === name);
      const [first, ...more] = all.filter(isInStep);
      const block = first && findWatchedBlock(first);
      if (!hook || written.has(hook) || !block || more.some(({ start }) => start >= block.end)) return [];
      if (first.parent !== block && !callsTested(hook)) return [];
      const needs = listUses(hook.body).map(findHook);
      const inner = needs.filter((one) => one !== hook && callsTested(one));
      written.add(hook);
      before.push(...needs.filter((one) => !inner.includes(one)).flatMap(writeOnce));
      // What a block assigns first is its own.
      if (all.some((one) => !isInStep(one))) before.push(`${name} = nil`);
      const parts = [
        ...inner.flatMap(writeOnce),
        (all.length > 1 ? `${name} = ` : '') + nameSubject(hook.body),
      ];
      const text = parts.join('; ').replaceAll('\n', `\n${readIndent(code.root.text, first.start)}`);
      return [{ start: first.start, end: first.end, text: first.parent === block ? text : `(${text})` }];
    });
  }

  const prologue = hooks
    .filter(({ runsFirst }) => runsFirst)
    .flatMap((hook) => writeOnce(findHook(hook.names[0] ?? '') ?? hook));
  const splices = splitSteps(code.test?.node).flatMap((step) => {
    const before: string[] = [];
    const inside = writeInsideBlocks(step, before);
    before.push(...step.flatMap(listNames).map(findHook).flatMap(writeOnce));
    const start = step[0]?.start ?? 0;
    const text = before.map((line) => `${line}\n`).join('');
    return [insertion(start, text.replaceAll('\n', `\n${readIndent(code.root.text, start)}`)), ...inside];
  });
  const test = { ...given, code: code.with(splices), support: others };
  return prologue.length > 0 ? withPrologue(form, test, prologue.join('\n')) : test;
}

function readHook(form: TestForm, code: string, outer: Hook[]): Hook | undefined {
  const { root } = new Code(form, code);
  const [node] = root.named;
  if (!node) return undefined;
  const names = helperNames(node) ?? [];
  const runsFirst = /^(before|setup|let!|subject!)$/.test(calleeOf(node) || (node.get('name')?.text ?? ''));
  const text = bodyText(node, root.text);
  if (names.length === 0 && !runsFirst) return undefined;
  if (names.length === 0) return { code, body: text.replace(/^super(\(\))?$\n?/m, ''), names, runsFirst };
  const replaced = outer.findLast((hook) => hook.names.includes(names[0] ?? ''));
  const value = text.replace(/\bsuper\(\)/g, (call) => (replaced ? `(${replaced.body})` : call));
  const body = splitSteps(node).length > 1 ? `begin\n${indent(value, form.indent, [])}\nend` : value;
  return { code, body, names, runsFirst };
}

/** Each statement, with what follows it and lets nothing come between. */
function splitSteps(node: Syntax | undefined): Syntax[][] {
  const steps: Syntax[][] = [];
  for (const statement of node ? statementsOf(node) : [])
    if (/^(heredoc_body|rescue|else|ensure)$/.test(statement.type)) steps.at(-1)?.push(statement);
    else steps.push([statement]);
  return steps;
}

const listNames = (node: Syntax): string[] => [...collectUsedNames(node)];

/** The body of the block around a node that `expect` or an assertion runs. */
function findWatchedBlock(node: Syntax): Syntax | undefined {
  const body = node.inside('block_body', 'body_statement');
  return (
    body && (/^(expect|assert_\w+)$/.test(calleeOf(body.parent?.parent)) ? body : findWatchedBlock(body))
  );
}
