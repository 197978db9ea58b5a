// Kotlin's tests, for JUnit.
import { createTestSyntax } from '../common/tests/form/test-syntax.js';
import { indent } from '../common/tests/lines.js';
import { junitForm, writeClass } from '../java/tests/junit-form.js';
import { shape } from './shape.js';
import { simplifyReply } from './tests/plain-form.js';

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
  nameFor: (words) => words.join(' '),
  addSuffix({ name, nameNode }, suffix) {
    if (!nameNode.text.startsWith('`')) return undefined;
    return { name: `${name} ${suffix}`, written: `\`${name} ${suffix}\`` };
  },
  writeTest: (name, statements) =>
    `@Test\nfun \`${name}\`() {\n${statements.map((statement) => `${indent(statement, junitForm.indent, [])}\n`).join('')}}`,
  writeEquals: (expression, value) => `assertEquals(${value}, ${expression})`,
});
