import { expect, test } from 'vitest';
import { openIndex } from '../../../src/analyse/code-index.js';
import { projectOf } from '../../support/folder.js';

async function testsOf(files) {
  const { graph } = await openIndex(projectOf(files));
  return (path) =>
    graph
      .dependents(path)
      .filter((one) => graph.file(one).test)
      .map((one) => one.replace(/.*\//, ''))
      .sort();
}

test('a test is found that names the code in full, in a string, or as Java sees Kotlin', async () => {
  const testsFor = await testsOf({
    'src/main/java/a/b/Util.java': 'package a.b; public class Util { public static int f() { return 1; } }',
    'src/main/kotlin/a/b/prices.kt': 'package a.b\n\nfun half(n: Int) = n / 2\n',
    'src/test/java/z/FullTest.java': 'package z; class FullTest { void t() { a.b.Util.f(); } }',
    'src/test/java/z/TextTest.java': 'package z; class TextTest { @MethodSource("a.b.Util#f") void t() {} }',
    'src/test/java/z/FacadeTest.java':
      'package z; import a.b.PricesKt; class FacadeTest { void t() { PricesKt.half(2); } }',
    'src/test/kotlin/z/CallTest.kt': 'package z\n\nclass CallTest {\n  fun t() = a.b.half(2)\n}\n',
  });
  expect(testsFor('src/main/java/a/b/Util.java')).toEqual(['FullTest.java', 'TextTest.java']);
  expect(testsFor('src/main/kotlin/a/b/prices.kt')).toEqual(['CallTest.kt', 'FacadeTest.java']);
});

test('a Spring context loads the beans of its module and of those that it uses', async () => {
  const pom = (name, more = '') =>
    `<project><parent><artifactId>all</artifactId></parent><artifactId>${name}</artifactId>${more}</project>`;
  const testsFor = await testsOf({
    'pom.xml':
      '<project><modules><module>app</module><module>lib</module><module>other</module></modules></project>',
    'app/pom.xml': pom('shop-app', '<dependency><artifactId>shop-lib</artifactId></dependency>'),
    'lib/pom.xml': pom('shop-lib'),
    'other/pom.xml': pom('shop-other'),
    'app/src/main/java/app/Advice.java': 'package app; @ControllerAdvice class Advice {}',
    'lib/src/main/java/lib/Prices.java': 'package lib; @UseCase class Prices {}',
    'other/src/main/java/other/Mail.java': 'package other; @Service class Mail {}',
    'app/src/test/java/app/Base.java': 'package app; @SpringBootTest abstract class Base {}',
    'app/src/test/java/app/WholeTest.java': 'package app; class WholeTest extends Base {}',
    'app/src/test/java/app/SliceTest.java': 'package app; @WebMvcTest class SliceTest {}',
    'app/src/test/java/app/PlainTest.java': 'package app; class PlainTest {}',
  });
  for (const bean of ['app/src/main/java/app/Advice.java', 'lib/src/main/java/lib/Prices.java'])
    expect(testsFor(bean)).toEqual(['Base.java', 'SliceTest.java', 'WholeTest.java']);
  expect(testsFor('other/src/main/java/other/Mail.java')).toEqual([]);
});
