import { expect, test } from 'vitest';
import { findLanguage } from '../../../src/languages/registry.js';

// Markers in users' test files hold these. If one changes, Ghost takes its own tests for edited ones.
test.each([
  [
    'a.js',
    '7b507e79aeb0255b',
    "test('adds', () => {\n  // Why.\n  const cart = { prices: [1, -2.5] };\n  expect(total(cart)).toBe(<b> a </b>);\n});",
  ],
  ['a.py', '18be77e33f570560', 'def test_adds():\n    # Why.\n    assert total([1, -2.5], b"a") == (1,)'],
  ['a.go', '633f12c501d1b015', 'func TestAdds(t *testing.T) {\n\t// Why.\n\tcheck(t, Total("a"))\n}'],
  ['A.java', 'cf3167812badcd25', '@Test\nvoid adds() {\n    assertEquals(1, total("a"));\n}'],
  ['A.kt', '3602b66c0a4517eb', '@Test\nfun adds() {\n    assertEquals(1, total("a"))\n}'],
  [
    'a.php',
    'e0215bc6bcb396ae',
    "public function testAdds(): void\n{\n    $this->assertSame(1, total('a'));\n}",
  ],
  ['a.rb', 'cf9c595c0203d1f8', "it 'adds' do\n  expect(total([1,])).to eq(1)\nend"],
  ['a.rs', 'bc0375a2cedb3ea9', '#[test]\nfn adds() {\n    assert_eq!(total("a"), 1);\n}'],
])('a fingerprint in %s stays %s', async (path, released, code) => {
  const syntax = await findLanguage(path).testSyntax();
  expect(syntax.fingerprint(code, {})).toBe(released);
});

const pricingTest = `import java.util.List;
import java.util.Map;
import shop.Config;

@Import({Config.class})
class PricingTest {
    int spare() { return 0; }

    int size() { return List.of().size(); }

    @Test
    void outer() { size(); }

    @Nested
    class Inner {
        @BeforeEach
        void open() { Map.of(); }

        @Test
        void inner() {}
    }
}
`;

async function removeFromPricingTest(name) {
  const syntax = await findLanguage('PricingTest.java').testSyntax();
  const dialect = { framework: 'junit', extension: '.java' };
  const { line } = syntax.list(pricingTest, dialect).find((found) => found.name === name);
  return syntax.edit(pricingTest, { remove: [line] }, dialect);
}

test('a removed test takes its helper and its import along, and leaves what no test needed', async () => {
  const text = await removeFromPricingTest('outer');
  expect(text).not.toMatch(/size|List/);
  expect(text).toMatch(/java\.util\.Map[\s\S]*spare\(\)[\s\S]*open\(\)/);
});

test('a hook goes with the last test that can see it', async () => {
  const text = await removeFromPricingTest('inner');
  expect(text).not.toMatch(/open|Map/);
  expect(text).toMatch(/java\.util\.List[\s\S]*int size\(\)/);
});

test("an import stays that only the class's annotation needs", async () => {
  expect(await removeFromPricingTest('outer')).toContain('import shop.Config;');
});
