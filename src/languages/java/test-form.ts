import type { Import } from '../../contracts/cases.js';
import { testSyntaxFrom } from '../common/tests/form-syntax.js';
import { indent } from '../common/tests/lines.js';
import { shape } from './shape.js';
import { classNameOf, junitForm } from './tests/form.js';
import { statically } from './tests/imports.js';

const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export const testSyntax = testSyntaxFrom({
  ...junitForm,
  misnames: /cannot find symbol/,
  shape,
  reach({ symbol: { parent = '', ownName, role, kind } }) {
    const type = kind === 'class' ? [parent, ownName].filter(Boolean).join('.') : parent;
    const reference =
      role === 'static' ? `${type}.${ownName}` : role === 'constructor' ? `new ${type}` : type;
    return { imports: [], reference };
  },
  scaffold: (dialect, marks) => ({
    head: dialect.scope && `package ${dialect.scope};`,
    imports: [],
    holder: [[...marks, `class ${classNameOf(dialect)} {`].join('\n'), '}'],
  }),
  renderImports(imports) {
    const isStatic = ({ module }: Import) => module.startsWith(statically);
    return [imports.filter(isStatic), imports.filter((one) => !isStatic(one))]
      .map((group) => group.map(({ module, name }) => `import ${module}.${name}`).sort())
      .flatMap((lines) => lines.map((line) => `${line};`).join('\n') || [])
      .join('\n\n');
  },
  nameFor: ([first = 'test', ...words]) =>
    [first.replace(/^./, (one) => one.toLowerCase()), ...words.map(capital)].join(''),
  suffixed({ name }, suffix) {
    const written = `${name}${/\d$/.test(name) && /^\d/.test(suffix) ? '_' : ''}${capital(suffix)}`;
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
