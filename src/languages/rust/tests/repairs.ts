// Repairs to a model's Rust test, which must work from outside the crate and bring the traits that it needs.
import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import { mapCode, type Repair } from '../../common/tests/extract/repairs.js';
import { maskTest, withPrologue } from '../../common/tests/form/code.js';
import type { TestForm } from '../../common/tests/form/form.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { masked } from '../crate/items.js';
import { isOwnTrait, listSubjectImports, writePath } from './imports.js';

/** The calls that need each of the standard traits in scope. */
const standardTraits: Record<string, RegExp> = {
  FromStr: /::from_str\b/,
  Write: /\bwrite(ln)?!|\.(write\w*|flush)\(/,
  Read: /\.(read(_to_\w+|_exact)?)\(/,
  BufRead: /\.(lines|read_line)\(/,
  Seek: /\.(seek|rewind)\(/,
  Hash: /\.hash\(/,
  Hasher: /\.finish\(/,
  Error: /\.source\(/,
  Borrow: /\.borrow\(/,
  Deref: /\.deref\(/,
  TryFrom: /::try_from\b/,
  TryInto: /\.try_into\(/,
  FromIterator: /::from_iter\b/,
};

/** A type's name that is imported and never written can only be there as a trait. This keeps it from being pruned. */
export function markTraits(reply: string): string {
  const code = masked(reply);
  const rest = code.replace(/\buse\s[^;]*;/g, '');
  const mark = (name: string) => (new RegExp(`\\b${name}\\b`).test(rest) ? name : `${name} as _`);
  const splices: Splice[] = [];
  for (const { 0: statement, index } of code.matchAll(/\buse\s[^;]*;/g)) {
    const text = statement.replace(/(?<!as )\b[A-Z]\w*(?=\s*[,;}])/g, mark);
    if (text !== statement) splices.push({ start: index, end: index + statement.length, text });
  }
  return applySplices(reply, splices);
}

export function listRepairs(form: TestForm, subject: Subject): Repair[] {
  return [
    { says: "reached the code by the library's public paths", apply: (test) => fromOutside(test, subject) },
    { apply: (test) => withTraitsInside(form, test, subject) },
  ];
}

/** A model often writes a unit test, or guesses a path. Names that lose their import get the right one later. */
function fromOutside(test: TestCode, { placement: { dialect } }: Subject): TestCode {
  const { scope, offered = [] } = dialect;
  const isForeign = (one: Import) => {
    const [crate = ''] = writePath(one).split('::');
    return isStandard(one) || offered.some(({ module, name }) => module === crate && !name);
  };
  const imports = test.imports.flatMap((one): Import[] => {
    if (isForeign(one) || offered.some((other) => writePath(other) === writePath(one))) return [one];
    const right = offered.find(({ name }) => name && name === one.name);
    if (right) return [{ ...right, local: one.local }];
    const [, type] = /::([A-Z]\w*)$/.exec(one.module) ?? [];
    const owner = offered.find(({ name }) => type && name === type);
    return owner ? [{ ...one, module: writePath(owner) }] : [];
  });
  const rewrite = (code: string) => {
    const paths = [...masked(code).matchAll(/\b(crate|super)::/g)];
    return paths.reduceRight(
      (done, { 0: path, index }) =>
        done.slice(0, index) + (path === 'crate::' ? `${scope}::` : '') + done.slice(index + path.length),
      code.replace(/^[ \t]*use super::\*;\n/gm, ''),
    );
  };
  return { ...mapCode(test, rewrite), imports };
}

const isStandard = (one: Import): boolean => /^(std|core|alloc)\b/.test(writePath(one));

/** Inside the test, such an import comes and goes with it. */
function withTraitsInside(form: TestForm, test: TestCode, subject: Subject): TestCode {
  const { symbol, placement } = subject;
  const code = maskTest(form, test);
  const nameless = test.imports.filter(({ name, local }) => name && local === '*');
  const traits = [...nameless, ...listSubjectImports(subject)];
  if (symbol.ownName === 'from_str' && !symbol.signature.startsWith('pub '))
    traits.push({ module: 'std::str', name: 'FromStr', local: '*' });
  const isNeeded = (one: Import) => {
    if (isStandard(one)) return standardTraits[one.name ?? '']?.test(code) ?? false;
    if (one.module.split('::')[0] !== placement.dialect.scope) return true;
    return isOwnTrait(one, placement.dialect) && (nameless.includes(one) || code.includes(symbol.ownName));
  };
  const paths = traits
    .filter((one) => isNeeded(one) && !new RegExp(`\\b${one.name}\\b`).test(code))
    .map(writePath);
  const rest = { ...test, imports: test.imports.filter((one) => !nameless.includes(one)) };
  const statements = [...new Set(paths)].map((path) => `use ${path};`).join('\n');
  return statements ? withPrologue(form, rest, statements) : rest;
}
