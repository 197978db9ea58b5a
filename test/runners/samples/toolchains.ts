import { fixture, warmBuilds } from '../../support/polyglot.js';

const go = {
  name: 'go test',
  needs: ['go'],
  env: warmBuilds,
  files: {
    'go.mod': 'module example.com/cart\n\ngo 1.20\n',
    'cart.go': 'package cart\n',
    'mixed_test.go': `package cart

import "testing"

func TestAdds(t *testing.T) {}
func TestAddsTwice(t *testing.T) {}
func TestRemoves(t *testing.T) { t.Fatal("not yet") }
`,
    'other_test.go': 'package cart\n\nimport "testing"\n\nfunc TestAlone(t *testing.T) {}\n',
    'settings/unloadable_test.go':
      'package settings\n\nimport "testing"\n\nfunc init() { panic("no settings") }\n\nfunc TestNever(t *testing.T) {}\n',
  },
  mixed: 'mixed_test.go',
  passes: ['TestAdds'],
  namesake: ['TestAddsTwice'],
  fails: ['TestRemoves'],
  other: 'other_test.go',
  unloadable: 'settings/unloadable_test.go',
  support: 'cart.go',
};

const cargo = {
  name: 'cargo test',
  needs: ['cargo'],
  env: warmBuilds,
  files: {
    'Cargo.toml': '[package]\nname = "cart"\nversion = "0.1.0"\nedition = "2021"\n',
    'src/lib.rs': 'mod mixed;\nmod other;\n',
    'src/mixed.rs': `#[cfg(test)]
mod cart {
    #[test]
    fn adds() {}
    #[test]
    fn adds_twice() {}
    #[test]
    fn removes() { panic!("not yet") }
}
`,
    'src/other.rs': '#[test]\nfn stands_alone() {}\n',
    'tests/unloadable.rs': 'use cart::settings;\n\n#[test]\nfn never() {}\n',
  },
  mixed: 'src/mixed.rs',
  passes: ['cart', 'adds'],
  namesake: ['cart', 'adds_twice'],
  fails: ['cart', 'removes'],
  other: 'src/other.rs',
  unloadable: 'tests/unloadable.rs',
};

const javaClass = (name, body) => `import org.junit.jupiter.api.*;\n\nclass ${name} {\n${body}\n}\n`;

const junit = {
  name: 'JUnit 5',
  needs: ['javac', 'mvn'],
  env: warmBuilds,
  files: {
    'pom.xml': fixture('java')['pom.xml'],
    'src/test/java/MixedTest.java': javaClass(
      'MixedTest',
      `@Nested class Cart {
  @Test void adds() {}
  @Test void addsTwice() {}
  @Test void removes() { Assertions.fail("not yet"); }
}`,
    ),
    'src/test/java/OtherTest.java': javaClass('OtherTest', '@Test void standsAlone() {}'),
    'src/test/java/UnloadableTest.java': javaClass(
      'UnloadableTest',
      '@BeforeAll static void load() { throw new IllegalStateException("no settings"); }\n@Test void never() {}',
    ),
    'src/main/java/Cart.java': 'class Cart {}\n',
  },
  mixed: 'src/test/java/MixedTest.java',
  passes: ['MixedTest', 'Cart', 'adds'],
  namesake: ['MixedTest', 'Cart', 'addsTwice'],
  fails: ['MixedTest', 'Cart', 'removes'],
  other: 'src/test/java/OtherTest.java',
  unloadable: 'src/test/java/UnloadableTest.java',
  support: 'src/main/java/Cart.java',
};

function rubySample(name, { needs, folder, header }) {
  const [mixed, other, unloadable] = ['mixed', 'other', 'unloadable'].map(
    (stem) => `${folder}/${stem}_${folder}.rb`,
  );
  return {
    name,
    needs,
    files: {
      [mixed]: `${header}describe "Cart (née basket)" do
  it("adds [one]") {}
  it("adds [one] twice") {}
  it("removes") { raise "not yet" }
end
`,
      [other]: `${header}describe("Other") { it("stands alone") {} }\n`,
      [unloadable]: `${header}raise "no settings"\n`,
      'lib/cart.rb': '',
    },
    mixed,
    passes: ['Cart (née basket)', 'adds [one]'],
    namesake: ['Cart (née basket)', 'adds [one] twice'],
    fails: ['Cart (née basket)', 'removes'],
    other,
    unloadable,
    support: 'lib/cart.rb',
  };
}

const phpClass = (name, body) => `<?php\nclass ${name} extends PHPUnit\\Framework\\TestCase {\n${body}\n}\n`;

const phpunit = {
  name: 'phpunit',
  needs: ['php', 'phpunit'],
  files: {
    'composer.json': '{}',
    'tests/MixedTest.php': phpClass(
      'MixedTest',
      `function testAdds() { $this->assertTrue(true); }
function testAddsTwice() { $this->assertTrue(true); }
function testRemoves() { $this->fail('not yet'); }`,
    ),
    'tests/OtherTest.php': phpClass('OtherTest', 'function testAlone() { $this->assertTrue(true); }'),
    'tests/UnloadableTest.php': "<?php\nthrow new Exception('no settings');\n",
    'src/Cart.php': '<?php\n',
  },
  mixed: 'tests/MixedTest.php',
  passes: ['MixedTest', 'testAdds'],
  namesake: ['MixedTest', 'testAddsTwice'],
  fails: ['MixedTest', 'testRemoves'],
  other: 'tests/OtherTest.php',
  unloadable: 'tests/UnloadableTest.php',
  support: 'src/Cart.php',
};

export const samples = [
  go,
  cargo,
  junit,
  rubySample('rspec', { needs: ['ruby', 'rspec'], folder: 'spec', header: '' }),
  rubySample('minitest', { needs: ['ruby'], folder: 'test', header: 'require "minitest/autorun"\n' }),
  phpunit,
];
