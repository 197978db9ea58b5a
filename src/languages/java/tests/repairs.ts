// Repairs to a model's Java or Kotlin test: its imports, and the set-up of a Spring slice.
import type { Import } from '../../../contracts/cases.js';
import type { Subject } from '../../../contracts/test-syntax.js';
import type { Repair } from '../../common/tests/extract/repairs.js';
import { createImport, staticPrefix } from './imports.js';

const fromJUnit4: Record<string, string> = {
  'org.junit': 'org.junit.jupiter.api',
  'org.junit.Assert': 'org.junit.jupiter.api.Assertions',
};

const library = /^(static )?(javax?|kotlinx?|org\.(junit|mockito|assertj|hamcrest))\b/;
const setsUpMvc = /@(WebMvcTest|SpringBootTest)\b|MockMvcBuilders|standaloneSetup/;

export const listRepairs = (subject: Subject): Repair[] => [
  onJupiter,
  withRealPackages(subject),
  inSlice(subject),
  withKnownWildcards,
];

const onJupiter: Repair = {
  says: 'moved it from JUnit 4 to JUnit 5',
  apply: (test) => ({
    ...test,
    imports: test.imports.map((one) => ({
      ...one,
      module: one.module.replace(/\S+$/, (path) => fromJUnit4[path] ?? path),
    })),
  }),
};

/** Their names are then imported one by one, and only as far as they are used. */
const withKnownWildcards: Repair = {
  apply(test) {
    // A project may have classes of these names, so they are never imported by name.
    const isNeeded = /@(Tag|Order|TestMethodOrder|AutoClose)\b/.test([test.code, ...test.support].join('\n'));
    const isKnown = (module: string) =>
      module.endsWith('org.junit.jupiter.api.Assertions') ||
      (module === 'org.junit.jupiter.api' && !isNeeded);
    return {
      ...test,
      imports: test.imports.filter(({ module, local }) => local !== '*' || !isKnown(module)),
    };
  },
};

/** A model guesses the packages that it is not told. The test's own needs no import. */
function withRealPackages({ symbol, placement: { dialect } }: Subject): Repair {
  const { scope = '', offered = [], taken = [] } = dialect;
  const top = symbol.name.split(/[.~]/)[0] ?? '';
  const owner = [scope, symbol.parent].filter(Boolean).join('.');
  const member = createImport(
    dialect.extension === '.kt' ? owner : `${staticPrefix}${owner}`,
    symbol.ownName,
  );

  const correct = (one: Import): Import[] => {
    if (library.test(one.module) && one.local !== top) return [one];
    if (symbol.parent && one.module.endsWith(`.${symbol.parent}`))
      return [{ ...one, module: one.module.replace(/\S+$/, owner) }];
    const known = /^[A-Z]/.test(one.local) && offered.find(({ local }) => local === one.local);
    if (one.name !== one.local && one.name) return [one];
    if (one.local === top || one.module === scope) return [];
    if (known) return [known];
    return taken.includes(one.local) ? [] : [one];
  };
  return {
    says: 'corrected the import of the code under test',
    apply(test) {
      const code = [test.code, ...test.support].join('\n');
      const imports = test.imports.flatMap(correct);
      const isBare = symbol.role === 'static' && new RegExp(`[(,=] ?${symbol.ownName}\\(`).test(code);
      const isImported = imports.some(
        ({ module, local }) => local === member.local || (local === '*' && module === member.module),
      );
      return { ...test, imports: isBare && !isImported ? [...imports, member] : imports };
    },
  };
}

/** A reply of bare tests takes the example's class as given. */
function inSlice({ symbol, placement }: Subject): Repair {
  const slice = placement.examples?.[symbol.name]?.support ?? [];
  return {
    apply(test) {
      const usesMvc = /\bmockMvc\b/.test(test.code);
      const isSetUp = [test.code, ...test.support].some((code) => setsUpMvc.test(code));
      if (!usesMvc || isSetUp || slice.length === 0) return test;
      const readField = (code: string) => /(\w+)(?::.*|;)$/.exec(code)?.[1];
      const others = test.support.filter(
        (code) => !slice.some((one) => readField(one) && readField(one) === readField(code)),
      );
      return { ...test, support: [...slice, ...others] };
    },
  };
}
