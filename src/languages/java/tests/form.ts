// Java's tests, for JUnit.
import type { Import } from '../../../contracts/cases.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indent } from '../../common/tests/lines.js';
import { capitalise } from '../../common/tests/names.js';
import { shape } from '../shape.js';
import { staticPrefix } from './imports.js';
import { junitForm, writeClass } from './junit-form.js';

export const testSyntax = createTestSyntax({
  ...junitForm,
  misnames: /cannot find symbol/,
  shape,
  reach({ symbol: { parent = '', ownName, role, kind } }) {
    const type = kind === 'class' ? [parent, ownName].filter(Boolean).join('.') : parent;
    if (role === 'static') return { imports: [], reference: `${type}.${ownName}` };
    return { imports: [], reference: role === 'constructor' ? `new ${type}` : type };
  },
  scaffold: (dialect, marks) => ({
    head: dialect.scope && `package ${dialect.scope};`,
    group: writeClass(dialect, marks),
  }),
  renderImports(imports) {
    const isStatic = ({ module }: Import) => module.startsWith(staticPrefix);
    return [imports.filter(isStatic), imports.filter((one) => !isStatic(one))]
      .map((group) => group.map(({ module, name }) => `import ${module}.${name}`).sort())
      .flatMap((lines) => lines.map((line) => `${line};`).join('\n') || [])
      .join('\n\n');
  },
  writeName: ([first = 'test', ...words]) =>
    [first.replace(/^./, (one) => one.toLowerCase()), ...words.map(capitalise)].join(''),
  addSuffix({ name }, suffix) {
    const written = `${name}${/\d$/.test(name) && /^\d/.test(suffix) ? '_' : ''}${capitalise(suffix)}`;
    return { name: written, written };
  },
  writeTest(name, statements) {
    const lines = statements.map(
      (statement) => `${indent(statement.replace(/(?<![;}])$/, ';'), junitForm.indent, [])}\n`,
    );
    return `@Test\nvoid ${name}() {\n${lines.join('')}}`;
  },
  writeEquals: (expression, value) => `assertEquals(${value}, ${expression});`,
});
