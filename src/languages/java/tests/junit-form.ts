// What JUnit's tests have in common in Java and in Kotlin.
import { posix } from 'node:path';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { findAnnotations } from '../../common/declarations.js';
import { findBody } from '../../common/outline.js';
import { readFunctionHead, type TestForm } from '../../common/tests/form/form.js';
import { findChild } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { readCheck } from './checks.js';
import { guessImports, parseImports } from './imports.js';
import { listRepairs } from './repairs.js';

const testMark = /^@([\w.]+\.)?(Test|ParameterizedTest|RepeatedTest|TestFactory)\b/;
/** A member that JUnit, Mockito or Spring acts on by itself: `@Mock Repo repo;`, `@BeforeEach void open()`. */
const ambient =
  /^(?:\s*@[\w.:]+(?:\(.*\))?)*?\s*@(?:[\w.]+[.:])?((Mockito|Mockk)?(Mock|Spy)?Bean|Autowired|Mock|Spy|InjectMocks|MockK|RelaxedMockK|InjectMockKs|(Before|After)(All|Each)|RegisterExtension|(Test)?Configuration|DynamicPropertySource)\b|^companion object\b[\s\S]*@/;

const isMarked = (node: Syntax, mark: RegExp): boolean =>
  findAnnotations(node).some(({ text }) => mark.test(text));
const isFunction = ({ type }: Syntax): boolean => /^(method|function)_declaration$/.test(type);
const isTest = (node: Syntax): boolean => isFunction(node) && isMarked(node, testMark);
const listMembers = (node: Syntax): Syntax[] =>
  (node.type === 'class_declaration' && findChild(node, /^class_body$/)?.named) || [];
const holdsTests = (node: Syntax): boolean => listMembers(node).some((one) => isTest(one) || holdsTests(one));

/** A new file's class is named after the file, which a person may have given any name. */
const isAlone = (node: Syntax): boolean =>
  listMembers(node).length === 0 &&
  !!node.parent?.named.every(
    ({ type, start }) => start === node.start || /package|import|comment/.test(type),
  );

export function writeClass(
  { file = '', extension }: Dialect,
  marks: string[],
): [open: string, close: string] {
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

function readHook(node: Syntax): string | undefined {
  if (!isFunction(node) || !isMarked(node, /^@Before(Each|Test)?$/)) return undefined;
  const body = findBody(node)?.text ?? '';
  const takesNothing = /\(\s*\)\s*$/.test(node.text.slice(0, -body.length));
  if (!takesNothing || !body.startsWith('{')) return undefined;
  const lines = body.slice(1, -1).replace(/^\s*\n/, '');
  const margin = /^[ \t]*/.exec(lines)?.[0];
  return lines.trimEnd().replace(new RegExp(`^${margin}`, 'gm'), '');
}
