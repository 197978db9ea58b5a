import { posix } from 'node:path';
import type { Dialect } from '../../../contracts/toolchain.js';
import { annotationsOf } from '../../common/declarations.js';
import { bodyOf } from '../../common/outline.js';
import type { TestForm } from '../../common/tests/form.js';
import { childOf } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { checkIn } from './checks.js';
import { importsFor, importsIn } from './imports.js';
import { repairsFor } from './repairs.js';

const testMark = /^@([\w.]+\.)?(Test|ParameterizedTest|RepeatedTest|TestFactory)\b/;
const ambient =
  /^(?:\s*@[\w.:]+(?:\(.*\))?)*?\s*@(?:[\w.]+[.:])?((Mockito|Mockk)?(Mock|Spy)?Bean|Autowired|Mock|Spy|InjectMocks|MockK|RelaxedMockK|InjectMockKs|(Before|After)(All|Each)|RegisterExtension|(Test)?Configuration|DynamicPropertySource)\b|^companion object\b[\s\S]*@/;

const isMarked = (node: Syntax, mark: RegExp): boolean =>
  annotationsOf(node).some(({ text }) => mark.test(text));
const isFunction = ({ type }: Syntax): boolean => /^(method|function)_declaration$/.test(type);
const isTest = (node: Syntax): boolean => isFunction(node) && isMarked(node, testMark);
const membersIn = (node: Syntax): Syntax[] =>
  (node.type === 'class_declaration' && childOf(node, /^class_body$/)?.named) || [];
const holdsTests = (node: Syntax): boolean => membersIn(node).some((one) => isTest(one) || holdsTests(one));

/** A new file's class is named after the file, which a person may have given any name. */
const isAlone = (node: Syntax): boolean =>
  membersIn(node).length === 0 &&
  !!node.parent?.named.every(
    ({ type, start }) => start === node.start || /package|import|comment/.test(type),
  );

export const classNameOf = ({ file = '', extension }: Dialect): string =>
  posix.basename(file, extension) || 'GhostTest';

/** What JUnit's tests have in common in Java and in Kotlin. */
export const junitForm = {
  commentMark: '//',
  indent: '    ',
  enclosure: ['class GhostTest {\n', '\n}\n'],
  isHead: ({ type }) => /^(package_(declaration|header)|file_annotation)$/.test(type),
  readImport: ({ type, text }) => (/^import(_declaration)?$/.test(type) ? importsIn(text) : undefined),
  testIn(node) {
    const [nameNode, body] = isTest(node) ? [node.get('name'), bodyOf(node)] : [];
    return nameNode && body && { name: nameNode.text.replaceAll('`', ''), nameNode, opens: body.start + 1 };
  },
  membersOf(node) {
    const isNamed =
      node.type === 'class_declaration' &&
      !node.parent?.parent &&
      (/Tests?$/.test(node.get('name')?.text ?? '') || isAlone(node));
    return isNamed || holdsTests(node) ? membersIn(node) : undefined;
  },
  marksOf: (holder) =>
    annotationsOf(holder).flatMap(({ text }) =>
      /^@(Nested|DisplayName\w*|Suppress\w*)\b/.test(text) ? [] : text,
    ),
  isMark(code) {
    let bare = code.replace(/"(\\.|[^"\\])*"/g, '');
    for (let turn = 0; turn < 5; turn++) bare = bare.replace(/\([^()]*\)/g, '');
    return /^@[\w.]+$/.test(bare);
  },
  isAmbient: (code) => ambient.test(code),
  checkIn,
  mocking: /^(Mockito\.)?(`?when`?|whenever|given|do(Return|Throw|Nothing|Answer)|(co)?[eE]very)\W/,

  testLine: testMark,
  holderLine: /^(@\w+(\(.*\))? )*((public|internal|inner|static|final) )*class /,
  hookIn(node) {
    const body = bodyOf(node)?.text ?? '';
    const takesNothing = /\(\s*\)\s*$/.test(node.text.slice(0, -body.length));
    if (
      !isFunction(node) ||
      !isMarked(node, /^@Before(Each|Test)?$/) ||
      !takesNothing ||
      !body.startsWith('{')
    )
      return undefined;
    const lines = body
      .slice(1, -1)
      .replace(/^\s*\n/, '')
      .trimEnd();
    return lines.replace(new RegExp(`^${/^[ \t]*/.exec(lines)?.[0]}`, 'gm'), '');
  },
  repairs: repairsFor,
  objection: ({ code }) =>
    /^\s*@(ParameterizedTest|RepeatedTest|TestFactory)\b/m.test(code)
      ? 'Write each case as a `@Test` of its own, with no parameters.'
      : undefined,
  importsFor,
  example: ({ symbol, placement }) => placement.examples?.[symbol.name],

  forbidden: {
    shell: /\b(ProcessBuilder|Runtime\.getRuntime\(\)\s*\.exec)\b/,
    network:
      /\b((Datagram|SSL)?Socket\(|HttpClient\.new\w+|InetAddress\.get(All)?ByName|\w+\.open(Connection|Stream)\(|DriverManager\.getConnection)/,
    writes:
      /\b(Files\.(write\w*|create(?!Temp)\w+|delete\w*|move|copy|new(BufferedWriter|OutputStream))|FileWriter|FileOutputStream|RandomAccessFile|createNewFile|mkdirs?|deleteRecursively|(write|append)(Text|Bytes))\(/,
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
