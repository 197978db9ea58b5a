// The imports and the example that a model needs to test a Spring controller.
import type { Import } from '../../../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../../../contracts/code-model.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import { findSpringRoutes } from '../jvm.js';
import { tabulateImports } from './imports.js';

const notBeans =
  /^([a-z]|(String|Int|Integer|Long|Double|Boolean|Duration|List|Set|Map|Optional|ObjectMapper)\b)/;

/** The version beside the name of Spring Boot in a pom or a Gradle script: `id("org.springframework.boot") version "3.4.1"`. */
const declaredVersion =
  /(?:spring-?boot[\w.-]*|org\.springframework\.boot)(?:<\/artifactId>\s*<version>|>|["']?\)?\s*(?:version|=)\s*["'])(\d+)\.(\d+)/i;

/** As 304 for 3.4. A build that does not spell it out is taken to have a version of today. */
function bootVersion(build: string): number {
  const [, major = 3, minor = 5] = declaredVersion.exec(build) ?? [];
  return Number(major) * 100 + Number(minor);
}

export function springImports(build: string): Import[] {
  if (!/spring/i.test(build)) return [];
  const spring = 'org.springframework';
  const servlet = `${spring}.test.web.servlet`;
  const slices = bootVersion(build) >= 400 ? 'webmvc.test.autoconfigure' : 'test.autoconfigure.web.servlet';
  return tabulateImports({
    [`${spring}.boot.${slices}`]: 'WebMvcTest AutoConfigureMockMvc',
    [`${spring}.boot.test.context`]: 'SpringBootTest',
    [`${spring}.boot.test.mock.mockito`]: 'MockBean',
    [`${spring}.test.context.bean.override.mockito`]: 'MockitoBean',
    [`${spring}.beans.factory.annotation`]: 'Autowired',
    [`${spring}.http`]: 'MediaType HttpStatus',
    [servlet]: 'MockMvc',
    [`static ${servlet}.request.MockMvcRequestBuilders`]: 'get post put patch delete',
    [`static ${servlet}.result.MockMvcResultMatchers`]:
      'status content jsonPath header view model redirectedUrl',
  });
}

/** For each handler of a controller, a test of its slice with a mock for each bean that it is given. */
export function springExamples(source: FileModel, text: string, build: string): Record<string, TestCode> {
  const isReactive = /starter-webflux/.test(build) && !/starter-web(mvc)?\b/.test(build);
  if (!/spring.?boot|springframework\.boot/i.test(build) || isReactive) return {};
  const isKotlin = source.path.endsWith('.kt');
  const mockAnnotation = bootVersion(build) >= 304 ? 'MockitoBean' : 'MockBean';
  const field = (mark: string, type: string, name: string) =>
    `@${mark}\nprivate ${isKotlin ? `lateinit var ${name}: ${type}` : `${type} ${name};`}`;
  const examples: Record<string, TestCode> = {};
  // Of a handler's several mappings, the first is written last.
  for (const { handler, method, path } of findSpringRoutes(source).toReversed()) {
    const symbol = source.symbols.find(({ name }) => name === handler);
    const controller = source.symbols.find(({ name }) => name === symbol?.parent);
    if (!symbol || !controller?.annotations?.some((mark) => /^(Rest)?Controller\b/.test(mark))) continue;
    const name = `${symbol.ownName}GivesWhatItPromises`;
    const route = `/${path}`.replace(/\/+/g, '/').replace(/(?<=.)\/$/, '');
    const variables = (route.match(/\{\w+/g) ?? []).map((one) => `, ${one.slice(1).toUpperCase()}`).join('');
    const body = text.slice(symbol.span.start, symbol.body.start).includes('@RequestBody')
      ? '.contentType(MediaType.APPLICATION_JSON).content(JSON)'
      : '';
    const request = `mockMvc.perform(${method.toLowerCase()}("${route}"${variables})${body})`;
    const statement = `${request}\n        .andExpect(status().isOk())\n        .andExpect(content().string(EXPECTED))`;
    const code = isKotlin
      ? `@Test\nfun ${name}() {\n    ${statement}\n}`
      : `@Test\nvoid ${name}() throws Exception {\n    ${statement};\n}`;
    const support = [
      `@WebMvcTest(${controller.name}${isKotlin ? '::class' : '.class'})`,
      field('Autowired', 'MockMvc', 'mockMvc'),
      ...listBeans(controller, text).map((bean) => field(mockAnnotation, bean.type, bean.name)),
    ];
    examples[handler] = { name, code, imports: [], support };
  }
  return examples;
}

/** The parameters of its constructor, and the fields that nothing in it initialises, as Lombok and `@Autowired` leave them. */
function listBeans({ parameters, fields = [] }: CodeSymbol, text: string): { name: string; type: string }[] {
  const unset = fields.filter(({ name }) => !new RegExp(`\\b${name}(: [\\w.<>?]+)? =`).test(text));
  const beans: { name: string; type: string }[] = [];
  for (const { name, type: written = '' } of [...parameters, ...unset]) {
    const type = written.replace(/@\w+(\([^)]*\))? /g, '').replace(/\?$/, '');
    const isBean = type && !notBeans.test(type) && !written.includes('@Value');
    if (isBean && !beans.some((bean) => bean.type === type)) beans.push({ name, type });
  }
  return beans;
}
