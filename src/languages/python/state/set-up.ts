// Gives a Python test its own value of each variable, which the runner puts back afterwards.
import type { SetUp } from '../../../contracts/module-state.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { collectIdentifiers, freshName } from '../../common/tests/names.js';
import { moduleSyntax } from '../tests/module-syntax.js';
import { type Patch, withPatches } from '../tests/patch.js';
import { withPrologue } from '../tests/test-function.js';

export function setUp(test: TestCode, { resets }: SetUp, dialect: Dialect): TestCode | undefined {
  const taken = collectIdentifiers(test.code, ...test.imports.map(({ local }) => local));
  const patches: Patch[] = [];
  const statements: string[] = [];
  for (const { places, value } of resets) {
    const targets = places.map(({ module, name }) => `${module}.${name}`);
    if (targets.every((target) => isPatched(test, target))) continue;
    // A name that the test has imported would go on standing for the old value.
    const isImported = places.some(({ module, name }) =>
      test.imports.some((one) => one.module === module && one.name === name),
    );
    if (!value || isImported) return undefined;
    let { code } = value;
    if (targets.length > 1) {
      const wanted = targets[0]?.replace(/.*\._*/, '').toLowerCase() || 'state';
      code = freshName(wanted, taken, moduleSyntax.numbered);
      taken.add(code);
      statements.push(`${code} = ${value.code}`);
    }
    patches.push(...targets.map((target) => ({ target, value: code, imports: value.imports })));
  }
  const patched = withPatches(test, patches, dialect);
  return statements.length > 0 ? withPrologue(patched, statements.join('\n')) : patched;
}

function isPatched({ code }: TestCode, target: string): boolean {
  return code.includes(`"${target}"`) || code.includes(`'${target}'`);
}
