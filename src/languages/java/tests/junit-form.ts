// What JUnit's tests have in common in Java and in Kotlin.

import { posix } from 'node:path';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { findAnnotations, hasAnnotation } from '../../common/declarations.js';
import { findBody } from '../../common/outline.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import { makeCheck, readFunctionHead, type Scaffold, type TestForm } from '../../common/tests/form/form.js';
import { findChild, listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { guessImports, parseImports } from './imports.js';
import { listRepairs } from './repairs.js';

const testMark = /^@([\w.]+\.)?(Test|ParameterizedTest|RepeatedTest|TestFactory)\b/;
/** A member that JUnit, Mockito or Spring acts on by itself: `@Mock Repo repo;`, `@BeforeEach void open()`. */
const ambient =
  /^(?:\s*@[\w.:]+(?:\(.*\))?)*?\s*@(?:[\w.]+[.:])?((Mockito|Mockk)?(Mock|Spy)?Bean|Autowired|Mock|Spy|InjectMocks|MockK|RelaxedMockK|InjectMockKs|(Before|After)(All|Each)|RegisterExtension|(Test)?Configuration|DynamicPropertySource)\b|^companion object\b[\s\S]*@/;

const isFunction = ({ type }: Syntax): boolean => /^(method|function)_declaration$/.test(type);
const isTest = (node: Syntax): boolean => isFunction(node) && hasAnnotation(node, testMark);
const listMembers = (node: Syntax): Syntax[] =>
  (node.type === 'class_declaration' && findChild(node, /^class_body$/)?.named) || [];
const holdsTests = (node: Syntax): boolean => listMembers(node).some((one) => isTest(one) || holdsTests(one));

/** A new file's class is named after the file, which a person may have given any name. */
const isAlone = (node: Syntax): boolean =>
  listMembers(node).length === 0 &&
  !!node.parent?.named.every(
    ({ type, start }) => start === node.start || /package|import|comment/.test(type),
  );

export function writeClass({ file = '', extension }: Dialect, marks: string[]): Scaffold['group'] {
  const name = posix.basename(file, extension) || 'GhostTest';
  return [[...marks, `class ${name} {`].join('\n'), '}'];
}

export const junitForm = {
  commentMark: '//',
  indent: '    ',
  enclosure: ['class GhostTest {\n', '\n}\n'],
  isHead: ({ type }) => /^(package_(declaration|header)|file_annotation)$/.test(type),
  readImport: ({ type, text }) => (/^import(_declaration)?$/.test(type) ? parseImports(text) : undefined),
  readTest: (node) => (isTest(node) ? readFunctionHead(node, findBody(node)) : undefined),
  readMembers(node) {
    const isNamed =
      node.type === 'class_declaration' &&
      !node.parent?.parent &&
      (/Tests?$/.test(node.get('name')?.text ?? '') || isAlone(node));
    return isNamed || holdsTests(node) ? listMembers(node) : undefined;
  },
  readMarks: (group) =>
    findAnnotations(group)
      .map(({ text }) => text)
      .filter((text) => !/^@(Nested|DisplayName\w*|Suppress\w*)\b/.test(text)),
  isMark(code) {
    let bare = code.replace(/"(\\.|[^"\\])*"/g, '');
    for (let turn = 0; turn < 5; turn++) bare = bare.replace(/\([^()]*\)/g, '');
    return /^@[\w.]+$/.test(bare);
  },
  isAmbient: (code) => ambient.test(code),
  readCheck,
  mocking: /^(Mockito\.)?(`?when`?|whenever|given|do(Return|Throw|Nothing|Answer)|(co)?[eE]very)\W/,

  testLine: testMark,
  groupLine: /^(@\w+(\(.*\))? )*((public|internal|inner|static|final) )*class /,
  readHook,
  repairs: listRepairs,
  objection: ({ code }) =>
    /^\s*@(ParameterizedTest|RepeatedTest|TestFactory)\b/m.test(code)
      ? 'Write each case as a `@Test` of its own, with no parameters.'
      : undefined,
  guessImports,
  example: ({ symbol, placement }) => placement.examples?.[symbol.name],

  forbidden: {
    shell: /\b(ProcessBuilder|Runtime\.getRuntime\(\)\s*\.exec)\b/,
    network:
      /\b((Datagram|SSL)?Socket\(|HttpClient\.new\w+|InetAddress\.get(All)?ByName|\w+\.open(Connection|Stream)\(|DriverManager\.getConnection)/,
    writes:
      /\b(Files\.(write\w*|create(?!Temp)\w+|delete\w*|move|copy|new(BufferedWriter|OutputStream))|FileWriter|FileOutputStream|RandomAccessFile|createNewFile|mkdirs?|deleteRecursively|(write|append)(Text|Bytes)|renameTo|deleteIfExists|FileUtils\.(delete|clean|forceDelete|write|move|copy)\w*)\(|\.delete\(\)(?!\s*\.)/,
    skips: /@(Disabled|Enabled|Ignore)\w*|\bassum(e(True|False|That)|ingThat)\(/,
    exits: /\b(System\.exit|exitProcess|getRuntime\(\)\.(halt|exit))\(/,
    snapshot: /\b(Approvals\.verify\w*|expectSelfie|toMatchSnapshot)\b/,
  },
  temporary: /@TempDir\b|\bcreateTemp(Directory|File)\(/,
  mocks: (code, name) =>
    new RegExp(
      `\\b(mock(k|Static|kObject|Construction)?)[(<]${name}\\b|@(Mock|MockK|Mock(ito|k)?Bean)\\s+(\\w+ )*(\\w+: )?${name}\\b`,
    ).test(code),
} satisfies Partial<TestForm>;

function readHook(node: Syntax): string | undefined {
  if (!isFunction(node) || !hasAnnotation(node, /^@Before(Each|Test)?$/)) return undefined;
  const body = findBody(node)?.text ?? '';
  const takesNothing = /\(\s*\)\s*$/.test(node.text.slice(0, -body.length));
  if (!takesNothing || !body.startsWith('{')) return undefined;
  const lines = body.slice(1, -1).replace(/^\s*\n/, '');
  const margin = /^[ \t]*/.exec(lines)?.[0];
  return lines.trimEnd().replace(new RegExp(`^${margin}`, 'gm'), '');
}

/** One call of a chain. A trailing lambda is its last argument, and type arguments are its first. */
interface Link {
  name: string;
  args: Syntax[][];
  /** Where its name stands. */
  start: number;
}

const expectedFirst = /^assert(Not)?(Equals|Same|(Array|Iterable|Content)Equals|LinesMatch|InstanceOf)$/;
const raising = /^(assertThrows(Exactly)?|assertFailsWith|shouldThrow(Exactly)?)$/;
const fluent = /^(assertThat\w*|then|expectThat)$/;
const describing = /^(as|describedAs|withFailMessage|extracting|usingRecursiveComparison)$/;
/** A link that checks what the chain has given so far: `andExpect`, `shouldBe`. */
const expecting =
  /^(andExpect(All)?|expect(Status|Body|Header)|expectNext|verify(Complete|Error)|should(Be|Not|Have|Contain|Match|(Start|End)With)\w*)$/;

/** Knows JUnit, kotlin.test, AssertJ, Hamcrest, Kotest, Mockito, MockK and MockMvc. */
function readCheck(node: Syntax): FormCheck | undefined {
  if (!/^(method_invocation|(call|infix|binary)_expression)$/.test(node.type)) return undefined;
  const [left, word, right] = node.type === 'infix_expression' ? node.named : [];
  if (left && right && word?.text.startsWith('should'))
    return makeCheck(left, word.text === 'shouldBe' ? 'equals' : word.text, right);
  const tokens = listTokens(node);
  const links = splitChain(tokens);
  const tail = (link?: Link) => tokens.filter(({ start }) => link && start >= link.start);
  const asked = links.find(({ name }) => expecting.test(name));
  if (asked)
    return makeCheck(tokens.filter(({ start }) => start < asked.start).slice(0, -1), asked.name, tail(asked));
  const [call, ...rest] = links;
  if (!call) return undefined;
  if (/^(co)?[vV]erify(NoInteractions|NoMoreInteractions)?$/.test(call.name))
    return makeCheck(call.args.flat(), call.name, tail(rest[0]));
  return fluent.test(call.name) ? readFluent(call, rest, tail(rest[0])) : readPlain(call);
}

/** Such as `assertEquals(90, total)`. */
function readPlain({ name, args }: Link): FormCheck | undefined {
  const [first = [], second, third = []] = inOrder(args);
  if (raising.test(name)) return makeCheck(second, 'raises', first);
  if (expectedFirst.test(name)) {
    if (/^\d/.test(third[0]?.text ?? '')) return makeCheck(second, 'close', [...first, ...third]);
    return makeCheck(second, /^assert(?!Not)\w*Equals$/.test(name) ? 'equals' : name, first);
  }
  if (/^assert(True|False|(Not)?Null|Fails)$/.test(name)) return makeCheck(first, name);
  if (name === 'assertIs') return makeCheck(second, name, first);
  return name === 'assertContains' ? makeCheck(first, name, second) : undefined;
}

/** Such as `assertThat(total).isEqualTo(90)`. `tail` holds the tokens of the `rest`. */
function readFluent(call: Link, rest: Link[], tail: Syntax[]): FormCheck | undefined {
  const [first = [], second = []] = inOrder(call.args);
  if (second.length > 0) return makeCheck(call.args.at(-2), 'matches', call.args.at(-1));
  const [matcher] = rest;
  if (!matcher || rest.every(({ name }) => describing.test(name))) return undefined;
  if (rest.length === 1 && matcher.name === 'isEqualTo')
    return makeCheck(first, 'equals', matcher.args.flat());
  const thrower = rest.find(({ name }) => name === 'isThrownBy');
  if (!thrower) return makeCheck(first, matcher.name, tail);
  const others = rest.filter((one) => one !== thrower).flatMap(({ args }) => args.flat());
  return makeCheck(thrower.args.flat(), call.name, [...first, ...others]);
}

/** Kotlin's arguments may be named. */
function inOrder(args: Syntax[][]): Syntax[][] {
  const readLabel = ([name, sign]: Syntax[]) => (sign?.text === '=' ? name?.text : undefined);
  const expected = args.filter((one) => readLabel(one) === 'expected');
  return [...new Set([...expected, ...args])].map((one) => (readLabel(one) ? one.slice(2) : one));
}

/** By tokens, since the two grammars differ and Kotlin's takes `f<T> { }` for a comparison. Empty for what is no chain. */
function splitChain(tokens: Syntax[]): Link[] {
  const links: Link[] = [];
  let named: Syntax | undefined;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Syntax;
    const hasTypes = token.text === '<' && tokens[at - 1]?.end === token.start;
    if (hasTypes || /^[({[]$/.test(token.text)) {
      const args = splitArguments(tokens, at, hasTypes ? [/^<$/, /^>$/] : [/^[({[]$/, /^[)}\]]$/]);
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
function splitArguments(tokens: Syntax[], open: number, [opens, closes]: [RegExp, RegExp]): Syntax[][] {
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
