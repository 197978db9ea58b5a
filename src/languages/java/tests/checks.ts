import type { Check } from '../../common/tests/form.js';
import { tokensOf } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';

/** One call of a chain. A trailing lambda is its last argument, and type arguments are its first. */
interface Link {
  name: string;
  args: Syntax[][];
  /** Where its name stands. */
  start: number;
}

const pairs = /^assert(Not)?(Equals|Same|(Array|Iterable|Content)Equals|LinesMatch|InstanceOf)$/;
const raising = /^(assertThrows(Exactly)?|assertFailsWith|shouldThrow(Exactly)?)$/;
const fluent = /^(assertThat\w*|then|expectThat)$/;
const describing = /^(as|describedAs|withFailMessage|extracting|usingRecursiveComparison)$/;
const expecting =
  /^(andExpect(All)?|expect(Status|Body|Header)|expectNext|verify(Complete|Error)|should(Be|Not|Have|Contain|Match|(Start|End)With)\w*)$/;

/** JUnit, kotlin.test, AssertJ, Hamcrest, Kotest's matchers, Mockito, MockK and MockMvc. */
export function checkIn(node: Syntax): Check | undefined {
  if (!/^(method_invocation|(call|infix|binary)_expression)$/.test(node.type)) return undefined;
  const tokens = tokensOf(node);
  const [left, word, right] = node.type === 'infix_expression' ? node.named : [];
  if (left && right && word?.text.startsWith('should'))
    return {
      actual: tokensOf(left),
      matcher: word.text === 'shouldBe' ? 'equals' : word.text,
      expected: tokensOf(right),
    };
  const links = linksOf(tokens);
  const asked = links.find(({ name }) => expecting.test(name));
  const after = (link: Link) => tokens.filter(({ start }) => start >= link.start);
  if (asked)
    return {
      actual: tokens.filter(({ start }) => start < asked.start).slice(0, -1),
      matcher: asked.name,
      expected: after(asked),
    };
  const [call, ...rest] = links;
  const [first = [], second = [], third = []] = inOrder(call?.args ?? []);
  if (!call) return undefined;
  if (raising.test(call.name)) return { actual: second, matcher: 'raises', expected: first };
  if (pairs.test(call.name)) {
    const tolerance = /^\d/.test(third[0]?.text ?? '') ? third : [];
    const matcher =
      tolerance.length > 0 ? 'close' : /^assert(?!Not)\w*Equals$/.test(call.name) ? 'equals' : call.name;
    return { actual: second, matcher, expected: [...first, ...tolerance] };
  }
  if (/^assert(True|False|(Not)?Null|Fails)$/.test(call.name))
    return { actual: first, matcher: call.name, expected: [] };
  if (call.name === 'assertIs') return { actual: second, matcher: call.name, expected: first };
  if (call.name === 'assertContains') return { actual: first, matcher: call.name, expected: second };
  if (/^(co)?[vV]erify(NoInteractions|NoMoreInteractions)?$/.test(call.name))
    return { actual: call.args.flat(), matcher: call.name, expected: rest[0] ? after(rest[0]) : [] };
  if (!fluent.test(call.name)) return undefined;
  if (second.length > 0)
    return { actual: call.args.at(-2) ?? [], matcher: 'matches', expected: call.args.at(-1) ?? [] };
  const [matcher] = rest;
  if (!matcher || rest.every(({ name }) => describing.test(name))) return undefined;
  if (rest.length === 1 && matcher.name === 'isEqualTo')
    return { actual: first, matcher: 'equals', expected: matcher.args.flat() };
  const thrower = rest.find(({ name }) => name === 'isThrownBy');
  return thrower
    ? {
        actual: thrower.args.flat(),
        matcher: call.name,
        expected: [...first, ...rest.filter((one) => one !== thrower).flatMap(({ args }) => args.flat())],
      }
    : { actual: first, matcher: matcher.name, expected: after(matcher) };
}

/** Kotlin's arguments may be named. */
function inOrder(args: Syntax[][]): Syntax[][] {
  const nameOf = ([name, sign]: Syntax[]) => (sign?.text === '=' ? name?.text : undefined);
  const expected = args.filter((one) => nameOf(one) === 'expected');
  return [...new Set([...expected, ...args])].map((one) => (nameOf(one) ? one.slice(2) : one));
}

/** By tokens, since the two grammars differ and Kotlin's takes `f<T> { }` for a comparison. Empty for what is no chain. */
function linksOf(tokens: Syntax[]): Link[] {
  const links: Link[] = [];
  let named: Syntax | undefined;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Syntax;
    const hasTypes = token.text === '<' && tokens[at - 1]?.end === token.start;
    if (hasTypes || /^[({[]$/.test(token.text)) {
      const args = argumentsAt(tokens, at, hasTypes ? [/^<$/, /^>$/] : [/^[({[]$/, /^[)}\]]$/]);
      if (named) links.push({ name: named.text, args: [], start: named.start });
      links.at(-1)?.args.push(...args.filter((one) => one.length > 0));
      named = undefined;
      at += args.flat().length + args.length;
    } else if (token.isNamed) named = token;
    else if (!/^(\??\.|!!)$/.test(token.text)) return [];
  }
  return links;
}

/** What is between a bracket and its partner, cut at the list's own commas. */
function argumentsAt(tokens: Syntax[], open: number, [opens, closes]: [RegExp, RegExp]): Syntax[][] {
  const args: Syntax[][] = [[]];
  let depth = 1;
  for (const token of tokens.slice(open + 1)) {
    depth += Number(opens.test(token.text)) - Number(closes.test(token.text));
    if (depth === 0) break;
    if (token.text === ',' && token.parent === tokens[open]?.parent) args.push([]);
    else args.at(-1)?.push(token);
  }
  return args;
}
