import type { TestCode } from '../../../contract/test-syntax.js';
import { replacementsIn } from '../guardrails/mentions.js';
import { quote } from '../literals.js';
import { importPath, pathOf } from '../paths.js';
import { declarationOf } from '../scope.js';
import { parse } from '../tree.js';
import { tryFinally, withParts } from './draft.js';

/** Undoes patches that were started, and assignments to what was imported, even if the test fails. */
export function restoreAfterwards(test: TestCode): TestCode {
  const all = [...test.support, test.code].join('\n');
  const stopsAll = /(addCleanup|callback)\([\w.]+\.stop(all)?\)/.test(all);
  const starts = /\bpatch\b/.test(all) && all.includes('.start()') && !stopsAll;
  return withParts(test, ({ body, decorators }) => {
    const root = parse(body);
    const stopped = root.descendants('finally_clause').some((clause) => /\.stop(all)?\(\)/.test(clause.text));
    const imported = test.imports.map(importPath);
    const members = root.descendants('attribute').flatMap((node) => {
      const [owner, key] = node.children;
      const [first] = node.descendants('identifier');
      const path =
        node.role === 'left' && node.parent?.is('assignment') && first && !declarationOf(first)
          ? pathOf(first, test.imports)
          : '';
      const configures = /^(return_value|side_effect)$/.test(key?.text ?? '');
      return owner && key && !configures && imported.includes(path ?? '')
        ? [`mock.patch.object(${owner.text}, ${quote(key.text)}, ${node.text})`]
        : [];
    });
    const changesEnvironment =
      /\bos\.environ\.(pop|update|clear|setdefault)\(/.test(body) ||
      (!/patch\.dict|setitem/.test(body) &&
        replacementsIn(root, test.imports).some(({ path }) => path?.startsWith('os.environ.')));
    return {
      decorators: [
        ...new Set([
          ...members,
          ...(changesEnvironment ? ['mock.patch.dict(os.environ)'] : []),
          ...decorators,
        ]),
      ],
      body: starts && !stopped ? tryFinally(body, 'mock.patch.stopall()') : body,
    };
  });
}
