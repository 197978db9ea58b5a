import { posix } from 'node:path';
import type { Import } from '../../contracts/cases.js';
import type { Subject, TestSyntax } from '../../contracts/test-syntax.js';
import { Code } from '../common/tests/code.js';
import { mapCode, type Repair } from '../common/tests/extract/repairs.js';
import type { TestForm } from '../common/tests/form.js';
import { testSyntaxFrom } from '../common/tests/form-syntax.js';
import { checkIn } from './checks.js';
import { shape } from './shape.js';

const standard =
  `bufio bytes context encoding/json errors fmt io maps math net/http net/http/httptest net/url os path/filepath
  reflect regexp slices sort strconv strings sync testing time`.split(/\s+/);

const importOf = (module: string): Import => ({ module, local: posix.basename(module) });
const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const form: TestForm = {
  shape,
  commentMark: '//',
  indent: '\t',
  isHead: ({ type }) => type === 'package_clause',
  readImport(node) {
    const [taken] = node.type === 'import_spec' ? shape.readImport(node) : [];
    const [alias, local = '*'] = [node.get('name')?.text, taken?.bindings[0]?.local];
    return taken && [{ module: taken.specifier, name: alias, local: local === '_' ? '*' : local }];
  },
  testIn(node) {
    const [nameNode, body] = [node.get('name'), node.get('body')];
    const isTest =
      node.type === 'function_declaration' && /^Test(?!Main$|\p{Ll})/u.test(nameNode?.text ?? '');
    return isTest && nameNode && body ? { name: nameNode.text, nameNode, opens: body.start + 1 } : undefined;
  },
  checkIn,
  mocking: /\.(On|EXPECT)\(/,

  testLine: /^func Test/,
  repairs: (subject) => (importedAs(subject) ? [] : [insidePackage(subject)]),
  importsFor: (code) =>
    standard.map(importOf).filter(({ local }) => {
      const isVariable = new RegExp(`\\b${local}(, \\w+)* :=|\\bvar ${local}\\b`).test(code);
      return !isVariable && new RegExp(`(?<![.\\w])${local}\\.[A-Z]`).test(code);
    }),

  reach(subject) {
    const [local, name] = [importedAs(subject), subject.symbol.parent ?? subject.symbol.ownName];
    const { module } = subject.placement;
    return local
      ? { imports: [{ module, local }], reference: `${local}.${name}` }
      : { imports: [], reference: name };
  },
  scaffold: ({ scope }) => ({ head: `package ${scope}`, imports: [] }),
  renderImports(imports) {
    const isForeign = ({ module }: Import) => module.split('/')[0]?.includes('.');
    const lineOf = ({ module, name }: Import) => `${name ? `${name} ` : ''}"${module}"`;
    const sorted = imports.toSorted((a, b) => (a.module < b.module ? -1 : 1));
    if (sorted.length === 1) return `import ${sorted.map(lineOf)}`;
    const groups = [sorted.filter((one) => !isForeign(one)), sorted.filter(isForeign)];
    const blocks = groups.map((group) => group.map((one) => `\t${lineOf(one)}\n`).join(''));
    return `import (\n${blocks.filter(Boolean).join('\n')})`;
  },
  nameFor: (words) => `Test${words.map(capital).join('')}`,
  suffixed: ({ name }, suffix) => ({ name: `${name}_${suffix}`, written: `${name}_${suffix}` }),
  writeTest: (name, statements) =>
    `func ${name}(t *testing.T) {\n${statements.join('\n').replace(/^(?=.)/gm, '\t')}\n}`,
  writeEquals: (expression, value) =>
    `got := ${expression}\nif want := ${value}; got != want {\n\tt.Errorf("got %v, want %v", got, want)\n}`,

  misnames: /undefined(:| \()/,
  forbidden: {
    shell: /\b(exec\.Command\w*|os\.StartProcess|syscall\.(Exec|ForkExec|Kill))\b/,
    network: /\b(net\.(Dial|Lookup)\w*|tls\.Dial\w*|smtp\.\w+|http\.(Get|Head|Post\w*)\((?!\w+\.URL))/,
    writes:
      /\b(os|ioutil)\.(WriteFile|Create|OpenFile|Remove(All)?|Rename|Mkdir(All)?|Chmod|Chown|Truncate|Symlink|Link)\b/,
    skips: /\b\w+\.Skip(f|Now)?\(/,
    exits: /\b(os\.Exit|log\.Fatal\w*)\b/,
    snapshot: /\b(snaps|cupaloy|golden|goldie)\.\w+/,
  },
  temporary: /\.(TempDir|MkdirTemp|CreateTemp)\(/,
};

/** The package's name, for a test file that stands outside it. */
function importedAs({ placement }: Subject): string | undefined {
  return /^(.+)_test$/.exec(placement.dialect.scope ?? '')?.[1];
}

/** A model often writes from outside the package, and may guess its path. */
function insidePackage({ placement: { dialect, module } }: Subject): Repair {
  return {
    says: 'removed the import of its own package',
    apply(test) {
      const own = test.imports.find(
        (one) => one.module === module || (one.local === dialect.scope && !standard.includes(one.module)),
      );
      if (!own) return test;
      const unqualified = (text: string) => {
        const code = new Code(form, text);
        const names = code.nodes(
          ({ type, named: [first] }) =>
            /^(selector_expression|qualified_type)$/.test(type) && first?.text === own.local,
        );
        return code.with(names.map(({ start }) => ({ start, end: start + own.local.length + 1, text: '' })));
      };
      return { ...mapCode(test, unqualified), imports: test.imports.filter((one) => one !== own) };
    },
  };
}

const shared = testSyntaxFrom(form);

export const testSyntax: TestSyntax = {
  ...shared,
  // Go refuses an import that nothing uses.
  fromCall: (title, call, dialect) =>
    shared.fromCall(title, call.expression ? call : { ...call, imports: [] }, dialect),
};
