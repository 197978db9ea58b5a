// Keeps together the tests of a file that may hand each other state, since one can fail on what another leaves.

import type { CodeIndex } from '../analyse/code-index.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { TestId } from '../contracts/results.js';
import { startsEmpty } from './map/kept-results.js';

const signs = [
  // Set-up that several tests share: `beforeAll(`, mocha's `before(`, `setUpClass`, `setup_module`.
  /\b(beforeAll|before)\(|\b(setUp|setup_)(Class|Module|class|module)\b/,
  // `@pytest.fixture(scope="module")`
  /\bscope ?= ?['"](class|module|package|session)/,
  // Python's ways to write beyond one test: `global seen`, `cls.id = 1`, `type(self).id = 1`.
  /^\s*global |(\bcls|__class__|\btype\(self\))\.\w+ *\+?= /m,
  // A declared order: `@pytest.mark.dependency`, `describe.sequential`.
  /\bmark\.(dependency|order|incremental|run)\b|\.(sequential|serial)\b/,
];
/** Django undoes after each test what this sets up. */
const testData = /^( *)def setUpTestData\b.*(\n(\1 +.*)?$)*/gm;
/** A variable of a file or a suite that waits to be filled: `let id;` or `const seen = [];`. */
const openVariable = /^ {0,4}((let|var) |const \w+[^=\n]*= (\[\]|\{\}|new (Map|Set)\b))/m;
/** One object for all the tests of a file: `client = TestClient(app)`, `const cart = new Cart()`, `const api = supertest(app)`. */
const sharedObject =
  /^(const )?[a-z_]\w*(: [^=\n]+)? = (await )?(new [A-Z]|(\w+\.)*([A-Z]\w*|create(?!Require)\w*|\w*[cC]lient|supertest|request|agent)\()/m;
const setsUpEachTest = /\bbeforeEach\(/;

/** Adds the other tests of each class that shares state. Nothing if the file does so as a whole. */
export function addTestsSharingState(
  index: CodeIndex,
  testFile: string,
  tests: TestId[],
  listAll: () => TestId[],
): TestId[] | undefined {
  const model = index.graph.file(testFile);
  const text = index.text(testFile);
  if (!model || text === undefined) return undefined;
  const classes = model.symbols.filter(({ kind, parent }) => kind === 'class' && !parent);
  const variables = model.definitions.filter(({ kind }) => kind === 'variable');
  const hasStore = variables.some(({ span }) => startsEmpty.test(text.slice(span.start, span.end)));
  if (hasStore || sharesState(removeClasses(text, classes))) return undefined;

  const sharing = classes.filter(({ span }) => sharesState(text.slice(span.start, span.end)));
  const names = new Set(sharing.map(({ name }) => name));
  for (const { name, bases = [] } of classes) if (bases.some((base) => names.has(base))) names.add(name);
  const entered = new Set(tests.map(({ suite }) => suite[0] ?? '').filter((name) => names.has(name)));
  if (entered.size === 0) return tests;
  const isTogether = ({ suite }: TestId) => entered.has(suite[0] ?? '');
  return [...tests.filter((test) => !isTogether(test)), ...listAll().filter(isTogether)];
}

function sharesState(text: string): boolean {
  const code = text.replaceAll('\r', '').replace(testData, '');
  if (signs.some((sign) => sign.test(code))) return true;
  return (openVariable.test(code) || sharedObject.test(code)) && !setsUpEachTest.test(code);
}

function removeClasses(text: string, classes: CodeSymbol[]): string {
  let rest = '';
  let at = 0;
  for (const { span } of classes.toSorted((a, b) => a.span.start - b.span.start)) {
    rest += text.slice(at, span.start);
    at = span.end;
  }
  return rest + text.slice(at);
}
