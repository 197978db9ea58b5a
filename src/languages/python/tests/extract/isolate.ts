import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { applySplices } from '../../../common/tests/splice.js';
import { findReplacements } from '../guardrails/mentions.js';
import { quote } from '../literals.js';
import { parse } from '../parse.js';
import { importPath, pathOf } from '../paths.js';
import { declarationOf } from '../scope.js';
import { replacing } from '../write-code.js';
import { tryFinally, withParts } from './draft.js';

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
    return {
      decorators: [
        ...new Set([...(changesEnvironment ? ['mock.patch.dict(os.environ)'] : []), ...decorators]),
      ],
      body: leaks ? tryFinally(body, 'mock.patch.stopall()') : body,
    };
  });
}

function assignmentsAsPatches(body: string, imports: Import[]): string {
  const assignments = parse(body).descendants('assignment');
  const restored = assignments
    .filter((one) => one.ancestor('finally_clause'))
    .map((one) => one.field('left')?.text);
  const splices = assignments.flatMap((assignment) => {
    const [target, value] = [assignment.field('left'), assignment.field('right')];
    const [owner, key] = target?.is('attribute') && !restored.includes(target.text) ? target.children : [];
    const [first] = owner?.descendants('identifier') ?? [];
    if (
      !owner ||
      !key ||
      !value ||
      !first ||
      declarationOf(first) ||
      /^(return_value|side_effect)$/.test(key.text)
    )
      return [];
    const imported = imports.some((one) => importPath(one) === pathOf(first, imports));
    return imported
      ? [replacing(assignment, `mock.patch.object(${owner.text}, ${quote(key.text)}, ${value.text}).start()`)]
      : [];
  });
  return applySplices(body, splices);
}
