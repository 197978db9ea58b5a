// How a Python test imports and names the symbol under test.
import type { Import } from '../../../contracts/cases.js';
import type { Subject } from '../../../contracts/test-syntax.js';
import { GhostError } from '../../../project/error.js';

export function reach(subject: Subject): { imports: Import[]; reference: string } {
  const imported = buildSubjectImport(subject);
  return {
    imports: [imported],
    reference: [imported.local, ...(subject.symbol.access?.members ?? [])].join('.'),
  };
}

export function buildSubjectImport({ symbol, placement: { module } }: Subject): Import {
  if (!symbol.access) {
    throw new GhostError(
      'unreachable',
      `A test cannot reach ${symbol.name} in ${symbol.file}. Make it public.`,
    );
  }
  const { exported } = symbol.access;
  if (exported === undefined) return { module, local: avoidReserved(module.split('.').at(-1) ?? module) };
  return { module, name: exported, local: avoidReserved(exported) };
}

/** What a runner would collect or call once it is imported, and what the tests themselves need. */
const reserved =
  /^(test|Test|pytest|(unittest|asyncio|self|assert_close|load_tests|setup|teardown)$|(setup|teardown)_(module|function)$|(setUp|tearDown)Module$)/;

export function avoidReserved(local: string): string {
  if (!reserved.test(local)) return local;
  return /^[A-Z]/.test(local) ? `Subject${local}` : `subject_${local}`;
}

/** For the imports of a case, which may hold `asyncio` itself. */
export function createAliasChooser(imports: Import[]): (local: string) => string {
  return (local) =>
    imports.some((one) => one.local === local && one.name !== undefined) ? avoidReserved(local) : local;
}
