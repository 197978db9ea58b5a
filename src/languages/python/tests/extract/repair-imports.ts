// Corrects the imports of a model's test: those that it guessed, forgot, or does not need.

import type { Import } from '../../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { isPlaceholder, lookUpImport, mapCode, renameAll } from '../../../common/tests/extract/repairs.js';
import { boundName, collectIdentifiers, selectImports } from '../../../common/tests/names.js';
import { applySplices, type Splice } from '../../../common/tests/splice.js';
import { moduleImport } from '../imports.js';
import { quote, readString } from '../literals.js';
import { findDeclaration, findVariables, importPath, rename } from '../scope.js';
import { builtIns, isStandard } from '../standard-library.js';
import { avoidReserved, buildSubjectImport } from '../subject.js';
import { parseWhole } from '../test-function.js';
import type { Node } from '../tree.js';
import { findCallee, parse } from '../tree.js';
import { replacing } from '../write-code.js';

/** `edit` brings `pytest` and `unittest`, under those names. */
export function dropFrameworkImports(test: TestCode): TestCode {
  const framework = test.imports.filter(
    (one) =>
      /^(pytest(\.\w+)?|unittest(\.(?!mock)\w+)?)$/.test(importPath(one)) &&
      one.local !== 'unittest.mock' &&
      one.local !== '*',
  );
  const renames = framework.map((one): [string, string] => [one.local, importPath(one)]);
  const renamed = renameAll(test, renames, rename);
  const imports = test.imports.filter((one) => !framework.includes(one) && one.module !== '__future__');
  const standard = (one: Import): Import =>
    one.name ? { ...one, module: 'unittest.mock' } : { module: 'unittest', name: 'mock', local: one.local };
  return { ...renamed, imports: imports.map((one) => (one.module === 'mock' ? standard(one) : one)) };
}

export function importSubject(test: TestCode, subject: Subject): TestCode {
  const wanted = buildSubjectImport(subject);
  const { module } = subject.placement;
  const top = wanted.name ?? subject.symbol.name.split('.')[0] ?? '';
  const stem = module.split('.').at(-1);
  const mentions = findUndeclared(test);
  const owners = parseWhole(test)
    .root.descendants('attribute')
    .filter((node) => node.field('attribute')?.text === top)
    .map((node) => node.children[0]?.text);
  const isModule = (one: Import) =>
    owners.includes(one.local) &&
    !isStandard(one.module) &&
    (!one.name || one.name === stem || isPlaceholder(one.name));
  const isSymbol = (one: Import) => one.name === top && (!isStandard(one.module) || one.local === top);
  const guessed = test.imports
    .filter((one) => !isStandard(one.module) && (isModule(one) || isSymbol(one)))
    .map((one) => (isModule(one) && one.name ? importPath(one) : one.module));
  const wrong = (name: string) =>
    guessed.includes(name) || isPlaceholder(name) || (name.split('.').at(-1) === stem && !isStandard(name));

  const renames = new Map<string, string>();
  const correct = (one: Import): Import => {
    if (isSymbol(one)) {
      if (avoidReserved(one.local) !== one.local) renames.set(one.local, wanted.local);
      return { ...wanted, local: renames.get(one.local) ?? one.local };
    }
    if (!isModule(one)) return one.name && wrong(one.module) ? { ...one, module } : one;
    if (importPath(one) === module || one.module === module) return one;
    return { module, local: one.local.includes('.') ? module : one.local };
  };
  const imports = test.imports.filter((one) => one.local !== '*').map(correct);

  // What the test uses and does not import is the symbol, its module, or something beside it there.
  const [star, ...otherStars] = test.imports.filter((one) => one.local === '*');
  const isStandardStar = star && otherStars.length === 0 && isStandard(star.module) && !wrong(star.module);
  const known = collectIdentifiers(
    subject.symbol.signature,
    ...subject.symbol.uses.map((use) => use.path[0] ?? ''),
  );
  const isProvided = (name: string) =>
    builtIns.has(name) || findStandardImport(name, mentions) || /^(self|pytest|unittest|__\w+)$/.test(name);
  for (const name of listUnbound(mentions, test.imports)) {
    if (name === top || name === wanted.local) {
      renames.set(name, wanted.local);
      imports.push(wanted);
    } else if (name === stem && owners.includes(name)) imports.push({ module, local: name });
    else if (!isProvided(name) && (star || (known.has(name) && /^[A-Z]/.test(name))))
      imports.push({ module: isStandardStar ? star.module : module, name, local: name });
  }
  const dotted = test.imports
    .filter((one) => isModule(one) && one.local.includes('.'))
    .map((one) => one.local);
  const renamed = renameAll(test, [...renames], rename);
  return { ...mapCode(renamed, (code) => withRealModule(code, wrong, dotted, module)), imports };
}

/** In the targets of patches, and in names such as `src.cart.total`. */
function withRealModule(
  code: string,
  wrong: (name: string) => boolean,
  dotted: string[],
  module: string,
): string {
  const root = parse(code);
  const splices: Splice[] = [];
  for (const node of root.descendants('string')) {
    const call = node.parent?.children[0] === node ? node.parent.parent : undefined;
    const text = call && /(patch|setattr)$/.test(findCallee(call).text) ? (readString(node) ?? '') : '';
    const parts = text.split('.');
    const length = parts.findIndex((_, at) => at > 0 && wrong(parts.slice(0, at).join('.')));
    if (length <= 0 || text.startsWith(`${module}.`)) continue;
    splices.push(replacing(node, quote([module, ...parts.slice(length)].join('.'))));
  }
  const names = root.descendants('attribute').filter((node) => dotted.includes(node.text));
  return applySplices(code, [...splices, ...names.map((node) => replacing(node, module))]);
}

const standardNames: Record<string, string[]> = {
  unittest: ['mock'],
  'unittest.mock': ['ANY', 'AsyncMock', 'MagicMock', 'Mock', 'call', 'mock_open', 'patch'],
  collections: ['Counter', 'OrderedDict', 'defaultdict', 'deque', 'namedtuple'],
  dataclasses: ['dataclass'],
  datetime: ['date', 'datetime', 'timedelta', 'timezone'],
  decimal: ['Decimal'],
  fractions: ['Fraction'],
  io: ['BytesIO', 'StringIO'],
  pathlib: ['Path'],
  types: ['SimpleNamespace'],
  typing: ['Any', 'Dict', 'List', 'Optional', 'Tuple'],
};

function findStandardImport(name: string, mentions: Node[]): Import | undefined {
  const members = mentions
    .filter((one) => one.text === name && one.parent?.is('attribute'))
    .map((one) => one.parent?.field('attribute')?.text ?? '');
  // `datetime.now()` is a use of the class, and `datetime.date(y, m, d)` one of the module.
  const isModule = members.some((key) => name !== 'datetime' || standardNames.datetime?.includes(key));
  if (isModule && isStandard(name) && name !== 'unittest') return moduleImport(name);
  return lookUpImport(standardNames, name);
}

export function importStandard(test: TestCode): TestCode {
  const mentions = findUndeclared(test);
  const added = listUnbound(mentions, test.imports).flatMap((one) => findStandardImport(one, mentions) ?? []);
  if (mentions.some((one) => one.parent?.text === 'unittest.mock')) added.push(moduleImport('unittest.mock'));
  return { ...test, imports: [...test.imports, ...added] };
}

export function pruneImports(test: TestCode): TestCode {
  const used = findUndeclared(test).map(({ text }) => text);
  return { ...test, imports: selectImports(used, test.imports) };
}

/** Names that neither the test nor its support declares. */
export function findUndeclared(test: TestCode): Node[] {
  return findVariables(parseWhole(test).root).filter((name) => !findDeclaration(name));
}

function listUnbound(mentions: Node[], imports: Import[]): string[] {
  const bound = imports.map(boundName);
  return [...new Set(mentions.map(({ text }) => text))].filter((name) => !bound.includes(name));
}
