// Rust's tests: `#[test] fn name()`.
import type { Subject } from '../../../contracts/test-syntax.js';
import { isTrial } from '../../../project/ghost-files.js';
import { findAnnotations } from '../../common/declarations.js';
import { readFunctionHead, type TestForm } from '../../common/tests/form/form.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indentStatements } from '../../common/tests/lines.js';
import type { Syntax } from '../../syntax.js';
import { testAttribute, testCondition } from '../crate/items.js';
import { shape } from '../shape.js';
import { readCheck } from './checks.js';
import { guessImports, isOwnTrait, listSubjectImports, readImport, renderImports } from './imports.js';
import { listRepairs, markTraits } from './repairs.js';

const hasAttribute = (node: Syntax, attribute: RegExp): boolean =>
  findAnnotations(node).some(({ text }) => attribute.test(text));
const isTest = (node: Syntax): boolean => node.type === 'function_item' && hasAttribute(node, testAttribute);

const form: TestForm = {
  shape,
  commentMark: '//',
  indent: '    ',
  isHead: ({ type, parent }) =>
    /^(inner_attribute_item|extern_crate_declaration)$/.test(type) && !parent?.parent,
  readImport,
  readTest: (node) => (isTest(node) ? readFunctionHead(node) : undefined),
  readMembers: (node) => (holdsTests(node) ? node.get('body')?.named : undefined),
  readCheck,
  mocking: /\.expect_\w+\(/,

  testLine: new RegExp(`^${testAttribute.source}`),
  groupLine: /^(pub )?mod \w+ ?\{/,
  asFile: (code) => `${markTraits(code)}\n`,
  repairs: (subject) => listRepairs(form, subject),
  objection: ({ code }) =>
    /^(pub )?(async )?fn \w+\(\s*[^\s)]/m.test(code)
      ? 'A test cannot have parameters. Write a plain #[test] function for each case.'
      : undefined,
  guessImports,

  reach,
  scaffold: ({ file = '' }) => ({
    // The trial that only loads the code uses nothing, and the package may deny warnings.
    opening: isTrial(file) ? '#![allow(unused_imports)]' : undefined,
  }),
  renderImports,
  writeName: (words) =>
    words
      .join('_')
      .replace(/(?<=[a-z\d])(?=[A-Z])/g, '_')
      .toLowerCase(),
  writeTest(name, statements) {
    const terminated = statements.map((one) => (/[;}]$/.test(one) ? one : `${one};`));
    const body = indentStatements(terminated, '    ');
    const head = body.includes('.await') ? '#[tokio::test]\nasync fn' : '#[test]\nfn';
    return `${head} ${name}() {\n${body}\n}`;
  },
  writeEquals: (expression, value) =>
    `assert_eq!(${expression.replace(/^await (.*)/, '$1.await')}, ${value});`,

  misnames: /cannot find|no (method|function|field)\b/,
  forbidden: {
    shell: /\b(Command::(new|cargo_bin)|cargo_bin_cmd|libc::(kill|fork|system|exec\w*))\b/,
    network: /\b(TcpStream::connect\w*|UdpSocket::bind|to_socket_addrs|(reqwest|ureq)::\w+)\b/,
    writes:
      /\b(fs::(write|copy|rename|remove_\w+|create_dir\w*|hard_link|symlink|set_permissions)|File::(create\w*|options)|OpenOptions::new)\b/,
    skips: /#\[\s*(ignore|cfg(_attr)?)\b/,
    exits: /\bprocess::(exit|abort)\b/,
    snapshot: /\b(assert_\w*snapshot|expect_file|expect)!/,
  },
  temporary: /\b(temp_dir|tempdir|tempfile|TempDir|NamedTempFile)\b/,
};

function holdsTests(node: Syntax): boolean {
  const members = node.type === 'mod_item' ? node.get('body')?.named : undefined;
  if (!members) return false;
  return hasAttribute(node, testCondition) || members.some((one) => isTest(one) || holdsTests(one));
}

function reach(subject: Subject): ReturnType<TestForm['reach']> {
  const { symbol, placement } = subject;
  const name = symbol.kind === 'method' ? (symbol.name.split('.').at(-2) ?? '') : symbol.ownName;
  // A trait is imported inside each test that needs it.
  const imports = listSubjectImports(subject).filter((one) => !isOwnTrait(one, placement.dialect));
  const owner = imports[0]?.local ?? name;
  return { imports, reference: symbol.role === 'static' ? `${owner}::${symbol.ownName}` : owner };
}

export const testSyntax = createTestSyntax(form);
