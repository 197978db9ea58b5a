// Reads whether code that writes files is really pointed at the test's temporary folder, where no run is watched.
import type { CodeSymbol } from '../../../../contracts/code-model.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { endOfGroup, splitAtCommas } from '../../../brackets.js';
import type { TestForm } from './form.js';

/** The names that a line binds: `dir, err :=`, `let path =`, `do |dir|`, `let(:dir)`, `@TempDir Path folder`. */
const bindings = [
  /([\w$]+)(?:, \w+)?(?:: [\w<>&]+)? :?= /g,
  /\|(\w+)\|/g,
  /\b(?:let!?|subject)\(:(\w+)\)/g,
  /@TempDir\s+(?:(?:static|private|lateinit|var|val|Path|File)\s+)*(\w+)/g,
];
const changesFolder = /\b(chdir|set_current_dir)\b/i;
const pathName = /(dir|directory|folder|path|file|filename|root|src|dest|dst)$/i;
/** What may stand between a function's name and its path, as in `(Path.of(` and `(filepath.Join(`. */
const beforePath = /^\w*\(?\s?&?((Paths?\.(of|get)|(new )?File|Path::new|filepath\.Join|File\.join)\()?/;
/** A text with nothing put into it, or a constant: `"data"`, `self::CACHE_DIR`. */
const fixedPath = /^(?:["']([^"'$#{}]+)["']|(?:self::)?([A-Z][A-Z_]+))\s?[,)\n]/;

/** Why the test would let `source`, which the symbol reaches and which writes files, loose on a real path. */
export function findRealPath(
  form: TestForm,
  test: TestCode,
  symbol: CodeSymbol,
  source: string,
): string | undefined {
  const code = [...test.support, test.code].join('\n');
  const temporary = listTemporaryNames(form, code);
  const isTemporary = (text: string) =>
    form.temporary.test(text) || (text.match(/[\w$]+/g) ?? []).some((word) => temporary.has(word));
  if (code.split('\n').some((line) => changesFolder.test(line) && isTemporary(line))) return undefined;

  const fixed = findFixedPath(form, source);
  if (fixed) return `it can change ${fixed}, outside the temporary folder`;
  for (const { callee, given } of listCalls(test.code, symbol)) {
    if (!isTemporary(`${callee} ${given.join()}`)) return `it calls ${symbol.ownName} on no temporary path`;
    const leftOut = symbol.parameters
      .slice(given.length)
      .find(({ name, optional }) => optional && pathName.test(name) && !given.join().includes(name));
    if (leftOut) return `it leaves ${leftOut.name} to its default, which is a real path`;
  }
  return undefined;
}

/** The variables that hold the temporary folder, or something that was made from one that does. */
function listTemporaryNames(form: TestForm, code: string): Set<string> {
  const names = new Set<string>();
  for (const line of code.replace(/@TempDir\s+/g, '@TempDir ').split('\n')) {
    const words = line.match(/[\w$]+/g) ?? [];
    if (!form.temporary.test(line) && !words.some((word) => names.has(word))) continue;
    for (const pattern of bindings) for (const [, name = ''] of line.matchAll(pattern)) names.add(name);
  }
  return names;
}

function findFixedPath(form: TestForm, source: string): string | undefined {
  const { writes } = form.forbidden;
  for (const { 0: writer, index } of writes ? source.matchAll(new RegExp(writes, 'g')) : []) {
    const [, text, constant] =
      fixedPath.exec(source.slice(index + writer.length).replace(beforePath, '')) ?? [];
    const path = text ?? constant;
    // A copy only reads its first argument.
    if (path && !/copy|cp/.test(writer)) return path;
  }
  return undefined;
}

/** Each call of the symbol: its line up to the name, and its arguments. Ruby needs no parentheses. */
function listCalls(code: string, { ownName }: CodeSymbol): { callee: string; given: string[] }[] {
  const body = code.slice(code.indexOf('\n') + 1);
  const mentions = [...body.matchAll(/[\w$]+[?!]?/g)].filter(([word]) => word === ownName);
  return mentions.flatMap(({ index }) => {
    const callee = body.slice(body.lastIndexOf('\n', index) + 1, index);
    const after = index + ownName.length;
    if (body[after] !== '(') return callee.endsWith('.') ? [{ callee, given: [] }] : [];
    const list = body.slice(after + 1, (endOfGroup(body, after) ?? body.length) - 1);
    return [{ callee, given: splitAtCommas(list).filter(Boolean) }];
  });
}
