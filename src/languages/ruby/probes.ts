// How probes and mutants are written in Ruby.
import { shipped } from '../../project/shipped.js';
import type { Spelling } from '../common/probes/form-probes.js';
import { createProbes } from '../common/probes/form-probes.js';
import type { Splicer } from '../common/probes/prober.js';
import { findAll, listTokens } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { shape } from './shape.js';

/** A global, since a constant cannot be seen from every class. */
const runtime = '$ghost_probes';
const runtimeFile = shipped('languages/ruby/probes.rb');

const spelling: Spelling = {
  hit: (id) => `${runtime}.hit(${id});`,
  // It stays a condition, in which a range and a bare pattern have meanings of their own.
  either: (id) => ['((', `) ? ${runtime}.hit(${id}, true) : ${runtime}.hit(${id + 1}, false))`],
  choose: (id, mutated) => [`(${runtime}.on?(${id}) ? (${mutated}) : (`, '))'],
  install(splicer, root) {
    const [first] = root.named;
    if (!first || splicer.branches.length === 0) return;
    declareUtf8(splicer, first.start);
    // For a test that starts another Ruby.
    const path = [...Buffer.from(runtimeFile)].map((byte) => `\\x${byte.toString(16)}`).join('');
    splicer.insert(first.start, `::Kernel.require("${path}") unless defined?(${runtime}); `);
  },
};

export const probes = createProbes({
  shape,
  spelling: () => spelling,
  wrapsConditions: true,
  putFirst,
  leavesAlone: (node) => node.type === 'unary' && node.has('defined?'),
  // `<<` mostly appends, `===` has no opposite, and the last two need their line breaks.
  spares: (node) =>
    /^(<<|===)$/.test(node.get('operator')?.text ?? '') ||
    isOnlyCondition(node) ||
    listTokens(node).some(({ type }) => /^(end|heredoc_beginning)$/.test(type)) ||
    hasStatements(node),
  enter({ label, mutant, clockShiftMs, timeZone }) {
    const given = {
      label,
      mutant,
      clock_shift: clockShiftMs && Math.round(clockShiftMs / 1000),
      zone: timeZone,
    };
    const options = Object.entries(given).filter(([, value]) => value !== undefined);
    return `${runtime}.enter(${options.map(([key, value]) => `${key}: ${JSON.stringify(value)}`).join(', ')})`;
  },
});

function putFirst(splicer: Splicer, node: Syntax, statement: string): boolean {
  const body = node.get('body');
  const keyword = body?.children.find(({ isNamed, type }) => !isNamed && /^(then|do)$/.test(type));
  const head = node.children.findLast(
    (child) => child !== body && !/^(end|;|heredoc_body)$/.test(child.type),
  );
  if (body && node.has('=')) splicer.wrap(body, `(${statement} `, ')');
  else if (keyword) splicer.insert(keyword.end, ` ${statement}`);
  else if (head) splicer.insert(head.end, `; ${statement}`);
  return true;
}

/** A flip-flop or a bare pattern, which is a plain value anywhere else. */
function isOnlyCondition(node: Syntax): boolean {
  const joins =
    node.type === 'parenthesized_statements' ||
    /^(&&|\|\||and|or|!|not)$/.test(node.get('operator')?.text ?? '');
  return /^(range|regex)$/.test(node.type) || (joins && node.named.some(isOnlyCondition));
}

function hasStatements(node: Syntax): boolean {
  const groups =
    node.type === 'parenthesized_statements' ? [node] : findAll(node, /^parenthesized_statements$/);
  return groups.some(({ named }) => named.length > 1 || named.some(hasStatements));
}

/** Instrumented text is always written as UTF-8. */
function declareUtf8(splicer: Splicer, codeStart: number): void {
  const { text } = splicer;
  const [, before, name = ''] =
    /^((?:.*\n)?.*?coding[:=][ \t]*)([-\w.]+)/.exec(text.slice(0, codeStart)) ?? [];
  if (before && !/^(binary|ascii-8bit|utf-?8)/i.test(name) && /\P{ASCII}/u.test(text))
    splicer.replace({ start: before.length, end: before.length + name.length }, 'utf-8');
}
