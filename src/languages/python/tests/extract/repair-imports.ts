import type { Import } from '../../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { isPlaceholder, mapCode } from '../../../common/tests/extract/repairs.js';
import { wordsOf } from '../../../common/tests/rename.js';
import { applySplices } from '../../../common/tests/splice.js';
import { boundName, importsFor } from '../../../common/tests/suite-syntax.js';
import { quote, stringOf } from '../literals.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { importPath } from '../paths.js';
import { aliasFor, importOf } from '../reach.js';
import { declarationOf, rename, variablesIn } from '../scope.js';
import { builtIns, isStandard } from '../standard-library.js';
import { moduleImport } from '../suite.js';
import { parseWhole } from '../test-function.js';
import { calleeOf } from '../tree.js';
import { replacing } from '../write-code.js';

/** `edit` brings `pytest` and `unittest`, under those names. */
export function dropFrameworkImports(test: TestCode): TestCode {
  const framework = test.imports.filter(
    (one) =>
      /^(pytest(\.\w+)?|unittest(\.(?!mock)\w+)?)$/.test(importPath(one)) &&
      one.local !== 'unittest.mock' &&
      one.local !== '*',
  );
  const renamed = mapCode(test, (code) =>
    framework.reduce((text, one) => rename(text, one.local, importPath(one)), code),
  );
  const imports = test.imports.filter((one) => !framework.includes(one) && one.module !== '__future__');
  const standard = (one: Import): Import =>
    one.name ? { ...one, module: 'unittest.mock' } : { module: 'unittest', name: 'mock', local: one.local };
  return { ...renamed, imports: imports.map((one) => (one.module === 'mock' ? standard(one) : one)) };
}

export function importSubject(test: TestCode, subject: Subject): TestCode {
  const wanted = importOf(subject);
  const { module } = subject.placement;
  const top = wanted.name ?? subject.symbol.name.split('.')[0] ?? '';
  const stem = module.split('.').at(-1);
  const mentions = outerMentions(test);
  const owners = parseWhole(test)
    .root.descendants('attribute')
    .filter((node) => node.field('attribute')?.text === top)
    .map((node) => node.children[0]?.text);
  const isModule = (one: Import) =>
    owners.includes(one.local) &&
    !isStandard(one.module) &&
    (!one.name || one.name === stem || isPlaceholder(one.name));
  const names = (one: Import) => one.name === top && (!isStandard(one.module) || one.local === top);
  const guessed = test.imports.flatMap((one) =>
    isModule(one)
      ? [one.name ? importPath(one) : one.module]
      : names(one) && !isStandard(one.module)
        ? [one.module]
        : [],
  );
  const wrong = (name: string) =>
    guessed.includes(name) || isPlaceholder(name) || (name.split('.').at(-1) === stem && !isStandard(name));

  const renames = new Map<string, string>();
  const imports = test.imports.flatMap((one): Import[] => {
    if (one.local === '*') return [];
    if (names(one) && aliasFor(one.local) !== one.local) renames.set(one.local, wanted.local);
    if (names(one)) return [{ ...wanted, local: renames.get(one.local) ?? one.local }];
    if (isModule(one))
      return [
        importPath(one) === module || one.module === module
          ? one
          : { module, local: one.local.includes('.') ? module : one.local },
      ];
    return [one.name && wrong(one.module) ? { ...one, module } : one];
  });
  const stars = test.imports.filter((one) => one.local === '*');
  const known = wordsOf(subject.symbol.signature, ...subject.symbol.uses.map((use) => use.path[0] ?? ''));
  for (const name of new Set(mentions.map((mention) => mention.text))) {
    if (test.imports.some((one) => boundName(one) === name)) continue;
    if (name === top || name === wanted.local) {
      renames.set(name, wanted.local);
      imports.push(wanted);
    } else if (name === stem && owners.includes(name)) imports.push({ module, local: name });
    else if (
      builtIns.has(name) ||
      standardImport(name, mentions) ||
      /^(self|pytest|unittest|__\w+)$/.test(name)
    )
      continue;
    else if (stars.length > 0 || (known.has(name) && /^[A-Z]/.test(name))) {
      const from =
        stars.find((one) => !wrong(one.module) && stars.length === 1 && isStandard(one.module))?.module ??
        module;
      imports.push({ module: from, name, local: name });
    }
  }
  const dotted = test.imports
    .filter((one) => isModule(one) && one.local.includes('.'))
    .map((one) => one.local);
  const change = (code: string) =>
    withRealModule(
      [...renames].reduce((text, [from, to]) => rename(text, from, to), code),
      wrong,
      dotted,
      module,
    );
  return { ...mapCode(test, change), imports };
}

/** In the targets of patches, and in names such as `src.cart.total`. */
function withRealModule(
  code: string,
  wrong: (name: string) => boolean,
  dotted: string[],
  module: string,
): string {
  const root = parse(code);
  const targets = root.descendants('string').flatMap((node) => {
    const call = node.parent?.children[0] === node ? node.parent.parent : undefined;
    const text = call && /(patch|setattr)$/.test(calleeOf(call).text) ? (stringOf(node) ?? '') : '';
    const parts = text.split('.');
    const length = parts.findIndex((_, at) => at > 0 && wrong(parts.slice(0, at).join('.')));
    return length > 0 && !text.startsWith(`${module}.`)
      ? [replacing(node, quote([module, ...parts.slice(length)].join('.')))]
      : [];
  });
  const names = root.descendants('attribute').filter((node) => dotted.includes(node.text));
  return applySplices(code, [...targets, ...names.map((node) => replacing(node, module))]);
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

function standardImport(name: string, mentions: Node[]): Import | undefined {
  const members = mentions
    .filter((one) => one.text === name && one.parent?.is('attribute'))
    .map((one) => one.parent?.field('attribute')?.text ?? '');
  const asModule =
    name === 'datetime'
      ? members.some((member) => standardNames.datetime?.includes(member))
      : members.length > 0;
  if (asModule && isStandard(name) && name !== 'unittest') return moduleImport(name);
  const module = Object.keys(standardNames).find((key) => standardNames[key]?.includes(name));
  return module ? { module, name, local: name } : undefined;
}

export function importStandard(test: TestCode): TestCode {
  const mentions = outerMentions(test);
  const free = [...new Set(mentions.map((one) => one.text))].filter(
    (name) => !test.imports.some((one) => boundName(one) === name),
  );
  const added = free.flatMap((name) => standardImport(name, mentions) ?? []);
  const submodule = mentions.some((one) => one.parent?.text === 'unittest.mock')
    ? [moduleImport('unittest.mock')]
    : [];
  return { ...test, imports: [...test.imports, ...added, ...submodule] };
}

export function pruneImports(test: TestCode): TestCode {
  return {
    ...test,
    imports: importsFor(
      outerMentions(test).map((one) => one.text),
      test.imports,
    ),
  };
}

/** Names that neither the test nor its support declares. */
export function outerMentions(test: TestCode): Node[] {
  return variablesIn(parseWhole(test).root).filter((name) => !declarationOf(name));
}
