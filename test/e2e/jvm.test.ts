import { expect } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { fixture, settingsFor, testWith, warmBuilds } from '../support/polyglot.js';

const test = testWith('javac', 'mvn');
const java = fixture('java');
const pricing = 'src/main/java/shop/Pricing.java';
const testClass = (head, body) => `package shop;

import static org.junit.jupiter.api.Assertions.*;
import org.junit.jupiter.api.*;
import org.junit.jupiter.params.*;
import org.junit.jupiter.params.provider.*;

class ${head} {
${body}
}
`;

test('a test that does not compile, and one that ends the process, cost no other', async () => {
  const project = await createProject({
    ...java,
    'src/test/java/shop/PricingTest.java': testClass(
      'PricingTest',
      `static int hundred() { return 100; }
      @Test void refused() { Pricing.discount("a", 1); }
      @ParameterizedTest @ValueSource(ints = {101, 102}) void free(int percent) { assertEquals(0, Pricing.discount(1, percent)); }
      @Nested class Inner { @Test void passes() {} }
      @Disabled @Test void skipped() { fail(); }`,
    ),
    'src/test/java/shop/ExitTest.java': testClass(
      'ExitTest',
      '@Test void exits() { System.exit(Pricing.discount(0, 0)); }',
    ),
    'src/test/java/shop/HelpedTest.java': testClass(
      'HelpedTest',
      '@Test void helped() { Pricing.discount(PricingTest.hundred(), 1); }',
    ),
  });
  const run = await project.run(['check', pricing], { env: warmBuilds });
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 5, failed: 2 }]);
  expect(eventsOf(run, 'finding')).toContainEqual(
    expect.objectContaining({
      verdict: 'test-mistake',
      file: 'src/test/java/shop/PricingTest.java',
      line: 10,
    }),
  );
});

test('a module’s tests see each save of another module, and source that does not compile is no finding', async () => {
  const parent =
    '<parent><groupId>example</groupId><artifactId>shop</artifactId><version>1</version></parent>';
  const pom = (name, more = '') =>
    `<project><modelVersion>4.0.0</modelVersion>${parent}<artifactId>${name}</artifactId>${more}</project>`;
  const rates = 'the rates/src/main/java/shop/Rates.java';
  const ratesWith = (tax) =>
    Buffer.from(
      `package shop;\r\nclass Rates { static final int TAX = ${tax}; static String sign = "£"; }\r\n`,
      'latin1',
    );
  const project = await createProject({
    'pom.xml': java['pom.xml']
      .replace('UTF-8', 'ISO-8859-1')
      .replace(
        '<properties>',
        '<packaging>pom</packaging><modules><module>the rates</module><module>till</module></modules>$&',
      ),
    'the rates/pom.xml': pom('rates'),
    [rates]: ratesWith(7),
    'till/pom.xml': pom(
      'till',
      '<dependencies><dependency><groupId>example</groupId><artifactId>rates</artifactId><version>1</version></dependency></dependencies>',
    ),
    'till/src/test/resources/sign.txt': '£',
    'till/src/test/java/shop/TillTest.java': `\ufeff${testClass(
      'TillTest',
      `@Test void tax() { assertEquals(7, Rates.TAX); }
      @Test void sign() throws Exception { assertEquals(new String(getClass().getResourceAsStream("/sign.txt").readAllBytes(), "UTF-8"), Rates.sign); }`,
    )}`,
  });
  const ghost = await project.watch({ env: warmBuilds });
  await project.save(rates, ratesWith('3 + 4'));
  expect(await ghost.next('checked')).toMatchObject({ passed: 2, failed: 0 });
  await project.save(rates, ratesWith('seven'));
  expect((await ghost.next('skipped', ({ reason }) => /compile/.test(reason))).reason).toMatch(
    /Rates.java:2: cannot find symbol/,
  );
  expect([...eventsOf(ghost, 'finding'), ...eventsOf(ghost, 'error')]).toEqual([]);
  // The compiler copies a constant into the class that reads it.
  await project.save(rates, ratesWith(8));
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', file: rates });
});

test('a dependency that is not downloaded is the environment’s fault', async () => {
  const project = await createProject({
    ...java,
    'pom.xml': java['pom.xml'].replace('5.12.2', '5.0.0-absent'),
  });
  const run = await project.run(['check'], { env: warmBuilds });
  expect(run.code, run.stdout).toBe(2);
  expect(eventsOf(run, 'finding')).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).toContain('mvn test');
});

testWith('javac', 'gradle')('a save in one project of a Gradle build runs the tests of another', async () => {
  const project = await createProject(fixture('gradle'));
  const run = await project.run(['check', `pricing/${pricing}`], { env: warmBuilds });
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 1, failed: 0 }]);
});

test('a Spring handler gets a test of its slice', async () => {
  const reply =
    '@Test\nvoid namesTheCart() throws Exception {\n    mockMvc.perform(get("/carts/7")).andExpect(content().string("cart 7"));\n}';
  const prompts = [];
  const server = await startModelServer((request) => {
    prompts.push(JSON.stringify(request));
    return `\`\`\`java\n${reply}\n\`\`\``;
  });
  const project = await createProject({ ...fixture('spring'), 'ghost.toml': settingsFor(server) });
  const run = await project.run(['generate', 'src/main/java/shop/web/Carts.java'], { env: warmBuilds });
  const [written] = eventsOf(run, 'tests');
  expect(written, run.stdout).toMatchObject({ kept: 1, dropped: 0 });
  expect(prompts.join()).toContain('@WebMvcTest(Carts.class)');
  expect(project.read(written.testFile)).toMatch(/@WebMvcTest\(Carts.class\)\nclass Carts[a-z\d]*GhostTest/i);
});
