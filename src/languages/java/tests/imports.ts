// Reads the imports of Java and Kotlin, and knows those that tests commonly need.
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { keepFirstByName } from '../../common/tests/names.js';

/** The `module` of one of Java's static imports begins with this. */
export const staticPrefix = 'static ';

export const createImport = (module: string, name: string): Import => ({ module, name, local: name });

/** Each import statement at the start of a line, in Java or in Kotlin. */
export function parseImports(text: string): Import[] {
  const statement = /^\s*import\s+(static\s+)?([\p{L}\w.`]+)\.([\p{L}\w$`]+|\*)(?:[ \t]+as\s+(\w+))?/gmu;
  return Array.from(text.matchAll(statement), ([, isStatic, module = '', name = '', alias]) => ({
    module: `${isStatic ? staticPrefix : ''}${module}`,
    name,
    local: alias ?? name,
  }));
}

export const tabulateImports = (rows: Record<string, string>): Import[] =>
  Object.entries(rows).flatMap(([module, names]) =>
    names.split(/\s+/).map((name) => createImport(module, name)),
  );

const shared = tabulateImports({
  'org.junit.jupiter.api':
    'Test BeforeEach AfterEach BeforeAll AfterAll DisplayName Assertions Timeout TestInstance TestInfo',
  'org.junit.jupiter.api.extension': 'ExtendWith',
  'org.junit.jupiter.api.io': 'TempDir',
  'static org.junit.jupiter.api.Assertions': `assertEquals assertNotEquals assertTrue assertFalse assertNull assertNotNull
    assertSame assertNotSame assertArrayEquals assertIterableEquals assertInstanceOf assertThrows assertThrowsExactly
    assertDoesNotThrow assertAll assertLinesMatch assertTimeout assertTimeoutPreemptively fail`,
  'static org.assertj.core.api.Assertions': 'assertThat assertThatThrownBy assertThatExceptionOfType',
  'org.mockito': 'Mock InjectMocks Mockito ArgumentCaptor',
  'org.mockito.junit.jupiter': 'MockitoExtension',
  'static org.mockito.Mockito': 'mock verify verifyNoInteractions times never doThrow doReturn',
  'static org.mockito.BDDMockito': 'given',
  'static org.mockito.ArgumentMatchers': 'anyInt anyLong anyString',
  'java.math': 'BigDecimal BigInteger RoundingMode',
  'java.io': 'File IOException StringReader StringWriter ByteArrayInputStream ByteArrayOutputStream',
  'java.nio.file': 'Files Path',
  'java.nio.charset': 'StandardCharsets',
  'java.time': 'Clock Instant LocalDate LocalDateTime LocalTime ZoneId ZoneOffset',
  'java.util': 'Optional UUID Locale',
});

const javaOnly = tabulateImports({
  'java.util':
    'List ArrayList Map HashMap LinkedHashMap TreeMap Set HashSet Arrays Collections NoSuchElementException',
  'java.util.stream': 'Stream Collectors',
  'java.time': 'Duration',
  'static org.mockito.Mockito': 'when',
  'static org.mockito.ArgumentMatchers': 'any eq',
});

/** With a type argument, these are JUnit's functions for Kotlin. */
const reified = /^assert(Throws|DoesNotThrow)$/;

export function guessImports(code: string, dialect: Dialect, own: Import[]): Import[] {
  const isKotlin = dialect.extension === '.kt';
  const known = [
    ...(dialect.offered ?? []),
    ...[...shared, ...(isKotlin ? [] : javaOnly)].filter(({ local }) => !dialect.taken?.includes(local)),
  ];
  const usable = known.map((one) => (isKotlin ? forKotlin(one, code) : one));
  const wildcards = own.filter(({ local }) => local === '*');
  const isCovered = ({ module, local }: Import) =>
    wildcards.some(
      (one) =>
        one.module === module ||
        (local === 'assertThat' && /hamcrest|truth/.test(one.module)) ||
        (one.module === 'kotlin.test' && /^(assert(?!That|Throws|All|DoesNot)|Test$)/.test(local)),
    );
  const isUsed = ({ local }: Import) => {
    const name = local.replace(/[$`]/g, '[$&]');
    const isDeclared = new RegExp(`\\b(class|interface|enum|record|object|fun|void) ${name}\\b`).test(code);
    const follows = /^[a-z]/.test(local) ? '\\s*[(<{]' : '\\b';
    return !isDeclared && new RegExp(`(?<![.\\w])${name}${follows}`).test(code);
  };
  return keepFirstByName(usable).filter((one) => one.local !== '*' && isUsed(one) && !isCovered(one));
}

function forKotlin({ module, ...names }: Import, code: string): Import {
  const isReified = reified.test(names.local) && new RegExp(`${names.local}\\s*[<{]`).test(code);
  return { ...names, module: isReified ? 'org.junit.jupiter.api' : module.replace(staticPrefix, '') };
}
