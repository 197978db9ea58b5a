import { testSyntaxFrom } from '../common/tests/form-syntax.js';
import { indent } from '../common/tests/lines.js';
import { classNameOf, junitForm } from '../java/tests/form.js';
import { inPlainForm } from './plain-form.js';
import { shape } from './shape.js';

export const testSyntax = testSyntaxFrom({
  ...junitForm,
  misnames: /[uU]nresolved reference/,
  shape,
  asFile: inPlainForm,
  reach({ symbol: { parent, ownName, role } }) {
    const isOfInstance = role === 'instance' || role === 'constructor';
    return { imports: [], reference: [parent, !isOfInstance && ownName].filter(Boolean).join('.') };
  },
  scaffold: (dialect, marks) => ({
    head: dialect.scope && `package ${dialect.scope}`,
    imports: [],
    holder: [[...marks, `class ${classNameOf(dialect)} {`].join('\n'), '}'],
  }),
  staysOutside: (code) => /^(private )?(const val|typealias) /.test(code),
  renderImports: (imports) =>
    imports
      .map(({ module, name, local }) => `import ${module}.${name}${local === name ? '' : ` as ${local}`}`)
      .sort()
      .join('\n'),
  nameFor: (words) => words.join(' '),
  suffixed({ name, nameNode }, suffix) {
    const isQuoted = nameNode.text.startsWith('`');
    const longer = `${name}${isQuoted ? ' ' : '_'}${suffix}`;
    return { name: longer, written: isQuoted ? `\`${longer}\`` : longer };
  },
  writeTest: (name, statements) =>
    `@Test\nfun \`${name}\`() {\n${statements.map((statement) => `${indent(statement, junitForm.indent, [])}\n`).join('')}}`,
  writeEquals: (expression, value) => `assertEquals(${value}, ${expression})`,
});
