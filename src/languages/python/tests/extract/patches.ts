// Puts a test's patches into `unittest.mock`, and keeps them from outliving the test.
import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { mapCode } from '../../../common/tests/extract/repairs.js';
import { applySplices, rewrite, type Splice } from '../../../common/tests/splice.js';
import { findReplacements } from '../guardrails/mentions.js';
import { quote } from '../literals.js';
import type { Node } from '../parse.js';
import { parse } from '../parse.js';
import { importPath, resolvePath } from '../paths.js';
import { findDeclaration } from '../scope.js';
import { findCallee, splitArguments } from '../tree.js';
import { replacing } from '../write-code.js';
import { tryFinally, withParts } from './function-parts.js';

/** `mocker` needs a plugin, and `monkeypatch` needs pytest. `unittest.mock` needs neither. */
export function convertPatches(test: TestCode, isUnittest: boolean): TestCode {
  const isPatcher = (node?: Node) => node?.text === 'mocker' || (isUnittest && node?.text === 'monkeypatch');
  const findSplices = (code: string) => {
    const root = parse(code);
    const uses = root.descendants('attribute').filter((node) => isPatcher(node.children[0]));
    if (uses.length > 0) return uses.flatMap(asMock);
    const lists = root.descendants('parameters').filter((list) => list.children.some(isPatcher));
    return lists.map((list) => {
      const left = list.children.filter((one) => !isPatcher(one));
      return replacing(list, `(${left.map(({ text }) => text).join(', ')})`);
    });
  };
  return mapCode(test, (code) => rewrite(code, findSplices));
}

function asMock(attribute: Node): Splice[] {
  const call = attribute.ancestor('call');
  const callee = call && findCallee(call).start === attribute.start ? findCallee(call).text : '';
  if (call && callee.startsWith('mocker.patch'))
    return [replacing(call, `mock${call.text.slice('mocker'.length)}.start()`)];
  if (attribute.text.startsWith('mocker.'))
    return [replacing(attribute, attribute.text.replace('mocker', 'mock'))];
  if (!call) return [];
  const [first, second, third] = splitArguments(call).positional.map((one) => one.text);
  const patch = {
    'monkeypatch.setattr': third ? `.object(${first}, ${second}, ${third})` : `(${first}, ${second})`,
    'monkeypatch.setenv': `.dict(os.environ, {${first}: ${second}})`,
    'monkeypatch.setitem': `.dict(${first}, {${second}: ${third}})`,
    'monkeypatch.delenv': `.dict(os.environ, {k: v for k, v in os.environ.items() if k != ${first}}, clear=True)`,
  }[callee];
  return patch ? [replacing(call, `mock.patch${patch}.start()`)] : [];
}

/** Undoes patches that were started, and assignments to what was imported, even if the test fails. */
export function restoreAfterwards(test: TestCode): TestCode {
  return withParts(test, ({ body: written, decorators }) => {
    const body = assignmentsAsPatches(written, test.imports);
    const root = parse(body);
    const all = [...test.support, body].join('\n');
    const stopped =
      body === written &&
      (/(addCleanup|callback)\([\w.]+\.stop(all)?\)/.test(all) ||
        root.descendants('finally_clause').some((clause) => /\.stop(all)?\(\)/.test(clause.text)));
    const leaks = /\bpatch\b/.test(all) && all.includes('.start()') && !stopped;
    const changesEnvironment =
      /\bos\.environ\.(pop|update|clear|setdefault)\(/.test(body) ||
      (!/patch\.dict|setitem/.test(body) &&
        findReplacements(root, test.imports).some(({ path }) => path?.startsWith('os.environ.')));
    const guards = changesEnvironment ? ['mock.patch.dict(os.environ)'] : [];
    return {
      decorators: [...new Set([...guards, ...decorators])],
      body: leaks ? tryFinally(body, 'mock.patch.stopall()') : body,
    };
  });
}

function assignmentsAsPatches(body: string, imports: Import[]): string {
  const assignments = parse(body).descendants('assignment');
  const restored = assignments
    .filter((one) => one.ancestor('finally_clause'))
    .map((one) => one.field('left')?.text);
  const splices: Splice[] = [];
  for (const assignment of assignments) {
    const target = assignment.field('left');
    const value = assignment.field('right');
    if (!value || !target?.is('attribute') || restored.includes(target.text)) continue;
    const [owner, key] = target.children;
    if (!owner || !key || /^(return_value|side_effect)$/.test(key.text)) continue;
    const [first] = owner.descendants('identifier');
    if (!first || findDeclaration(first)) continue;
    if (!imports.some((one) => importPath(one) === resolvePath(first, imports))) continue;
    const patch = `mock.patch.object(${owner.text}, ${quote(key.text)}, ${value.text}).start()`;
    splices.push(replacing(assignment, patch));
  }
  return applySplices(body, splices);
}
