// Kotlin's tests, for JUnit.
import { hasAnnotation } from '../../common/declarations.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indent, readIndent } from '../../common/tests/lines.js';
import { applySplices, insertion, type Splice } from '../../common/tests/splice.js';
import { findAll, findChild, readTree } from '../../common/tree.js';
import { junitForm, writeClass } from '../../java/tests/junit-form.js';
import type { Syntax } from '../../syntax.js';
import { shape } from '../shape.js';

export const testSyntax = createTestSyntax({
  ...junitForm,
  misnames: /[uU]nresolved reference/,
  shape,
  asFile: simplifyReply,
  reach({ symbol: { parent, ownName, role } }) {
    const isOfInstance = role === 'instance' || role === 'constructor';
    return { imports: [], reference: [parent, !isOfInstance && ownName].filter(Boolean).join('.') };
  },
  scaffold: (dialect, marks) => ({
    head: dialect.scope && `package ${dialect.scope}`,
    group: writeClass(dialect, marks),
  }),
  staysOutside: (code) => /^(private )?(const val|typealias) /.test(code),
  renderImports: (imports) =>
    imports
      .map(({ module, name, local }) => `import ${module}.${name}${local === name ? '' : ` as ${local}`}`)
      .sort()
      .join('\n'),
  writeName: (words) => words.join(' '),
  addSuffix({ name, nameNode }, suffix) {
    if (!nameNode.text.startsWith('`')) return undefined;
    return { name: `${name} ${suffix}`, written: `\`${name} ${suffix}\`` };
  },
  writeTest: (name, statements) =>
    `@Test\nfun \`${name}\`() {\n${statements.map((statement) => `${indent(statement, junitForm.indent, [])}\n`).join('')}}`,
  writeEquals: (expression, value) => `assertEquals(${value}, ${expression})`,
});

/** Each test gets a block for its body, and the beans that a constructor takes become properties. */
function simplifyReply(reply: string): string {
  const code = `${reply}\n`;
  const { root, errorAt } = readTree(shape, code);
  if (errorAt !== undefined) return code;
  const bodies = findAll(root, /^function_declaration$/).flatMap((node) => withBlock(node, code));
  return applySplices(code, [...bodies, ...findAll(root, /^class_declaration$/).flatMap(withProperties)]);
}

/** JUnit also passes over a test whose expression has a value. */
function withBlock(node: Syntax, code: string): Splice[] {
  const expression = findChild(node, /^function_body$/)?.named.find(({ type }) => type !== 'block');
  const start = findChild(node, /^function_value_parameters$/)?.end;
  if (!expression || !start || !hasAnnotation(node, /^@(Test|Before\w*)$/)) return [];
  const margin = readIndent(code, node.start);
  const lines = expression.text.includes('"""')
    ? expression.text
    : expression.text.replace(/\n(?=.)/g, '\n    ');
  return [{ start, end: node.end, text: ` {\n${margin}    ${lines}\n${margin}}` }];
}

function withProperties(node: Syntax): Splice[] {
  const given = findChild(node, /^primary_constructor$/);
  const body = findChild(node, /^class_body$/);
  if (!given?.text.includes('@Autowired') || !body) return [];
  const properties = findAll(given, /^class_parameter$/).map(
    ({ text }) => `\n    @Autowired\n    private lateinit var ${text.replace(/^[\s\S]*\bva[lr] /, '')}\n`,
  );
  return [{ start: given.start, end: given.end, text: '' }, insertion(body.start + 1, properties.join(''))];
}
