import { expect, test } from 'vitest';
import { findLanguage } from '../../../src/languages/registry.js';
import { place } from '../../../src/runners/junit/place.js';
import { projectOf } from '../../support/folder.js';
import { fixture } from '../../support/polyglot.js';

async function open(files, path, name, config) {
  const language = findLanguage(path);
  const { model } = (await language.analysis()).parse(path, files[path]);
  const placement = place(projectOf(files, config), '', model);
  const subject = { symbol: model.symbols.find((one) => one.name === name), placement };
  const syntax = await language.testSyntax();
  const dialect = { ...placement.dialect, file: placement.testFile };
  const write = (tests) => syntax.edit('', { add: tests.map((one) => ({ test: one })) }, dialect);
  function read(reply) {
    const { tests, broken } = syntax.extract(reply, subject);
    const found = tests.map((one) => one.test);
    return { tests: found, broken, text: write(found) };
  }
  return { syntax, subject, dialect, read, write };
}

const openJava = (config) =>
  open(fixture('java'), 'src/main/java/shop/Pricing.java', 'Pricing.discount', config);
const openKotlin = () => open(fixture('kotlin'), 'src/main/kotlin/shop/Pricing.kt', 'discount');

test('a Java reply with a hook, a nested class and guessed packages becomes plain tests', async () => {
  const { text, broken } = (await openJava()).read(`package com.example;

import org.junit.Test;
import com.example.shop.Cart;
import static com.example.shop.Pricing.discount;
import static org.junit.Assert.*;

@DisplayName("Pricing")
public class PricingTest {
    private Cart cart;
    private final int unused = 1;

    @BeforeEach
    void setUp() {
        cart = new Cart(200);
    }

    @Nested
    class WithACart {
        @Test
        public void agrees() {
            assertEquals(List.of(cart.total(10)), List.of(discount(200, 10)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {101, 102})
    void isFree(int percent) {
        assertEquals(0, discount(1, percent));
    }
}`);
  expect(broken).toMatchObject([{ message: expect.stringContaining('of its own') }]);
  expect(text).toBe(`package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static shop.Pricing.discount;

import java.util.List;
import org.junit.jupiter.api.Test;

class PricingGhostTest {
    private Cart cart;

    @Test
    public void agrees() {
        cart = new Cart(200);
        assertEquals(List.of(cart.total(10)), List.of(discount(200, 10)));
    }
}
`);
});

test('a Kotlin reply with kotlin.test and an expression for a body becomes plain tests', async () => {
  const { text } = (await openKotlin()).read(`import com.example.discount
import kotlin.test.*

internal class PricingTest {
    private val total = 200

    @Test fun \`takes a tenth off\`() = assertEquals(180, discount(total, 10))

    @Test
    fun refusesNothing() {
        assertThrows<ArithmeticException> { 1 / discount(total, 101) }
    }
}`);
  expect(text).toBe(`package shop

import kotlin.test.*
import org.junit.jupiter.api.assertThrows

class PricingGhostTest {
    private val total = 200

    @Test fun \`takes a tenth off\`() {
        assertEquals(180, discount(total, 10))
    }

    @Test
    fun refusesNothing() {
        assertThrows<ArithmeticException> { 1 / discount(total, 101) }
    }
}
`);
});

test.each([
  [openJava, 'Assertions.assertEquals(1.5, f(2), 0.01);', 'f(2) close 1.5 0.01'],
  [openJava, 'int got = f(2); assertEquals(1, got, "message");', 'f(2) equals 1'],
  [openJava, 'assertEquals(Map.<A, B>of(), f(a < b, c > d));', 'f(a<b,c>d) equals Map.<A,B>of()'],
  [openJava, 'var e = assertThrows(E.class, () -> f(2));', '()->f(2) raises E.class'],
  [openJava, 'assertThat(f(2)).isEqualTo(1);', 'f(2) equals 1'],
  [openJava, 'assertThat(f(2)).hasSize(1).contains(3);', 'f(2) hasSize hasSize(1).contains(3)'],
  [openJava, 'assertThat(f(2), is(1));', 'f(2) matches is(1)'],
  [openJava, 'verify(mail).send(1);', 'mail verify send(1)'],
  [
    openJava,
    'mvc.perform(get("/")).andExpect(status().isOk());',
    'mvc.perform(get("/")) andExpect andExpect(status().isOk())',
  ],
  [openJava, 'assertAll(() -> assertTrue(f(2)));', 'f(2) assertTrue'],
  [openJava, 'assertThat(f(2)); assertTrue(true); try { assertNull(f(2)); } catch (Error e) {}', ''],
  [openKotlin, 'assertEquals(mapOf<A, B>(), f(2))', 'f(2) equals mapOf<A,B>()'],
  [openKotlin, 'assertEquals(actual = f(2), expected = 1)', 'f(2) equals 1'],
  [openKotlin, 'assertFailsWith<E> { f(2) }', 'f(2) raises E'],
  [openKotlin, 'val e = assertThrows<E> { f(2) }', 'f(2) raises E'],
  [openKotlin, 'f(2) shouldBe 1', 'f(2) equals 1'],
  [
    openKotlin,
    'mvc.get("/").andExpect { status { isOk() } }',
    'mvc.get("/") andExpect andExpect{status{isOk()}}',
  ],
])('reads what is checked (%#)', async (opened, statements, checked) => {
  const { syntax, dialect } = await opened();
  const code = `@Test\n${opened === openJava ? 'void' : 'fun'} t() {\n${statements}\n}`;
  const found = syntax.assertions({ name: 't', code, imports: [], support: [] }, dialect);
  const effective = found.filter((one) => one.effective);
  expect(
    effective.map(({ actual, matcher, expected }) => `${actual} ${matcher} ${expected}`.trim()).join(),
  ).toBe(checked);
});

test('a handler’s example is a slice with a mock for each bean', async () => {
  const path = 'src/main/kotlin/shop/Orders.kt';
  const controller = `package shop

import shop.store.Stock

@RestController
class Orders(private val stock: Stock) {
    @PostMapping("/orders/{id}")
    fun place(@PathVariable id: Int, @RequestBody order: Order): Int = stock.take(id)
}
`;
  const { syntax, subject, read, write } = await open(
    { ...fixture('spring'), [path]: controller },
    path,
    'Orders.place',
  );
  const text = write([syntax.example(subject)]);
  expect(text).toContain('import shop.store.Stock\n\n@WebMvcTest(Orders::class)\nclass OrdersGhostTest {');
  expect(text).toContain('@MockitoBean\n    private lateinit var stock: Stock');
  expect(text).toContain('post("/orders/{id}", ID).contentType(');
  expect(read(text).text).toBe(text);
  const injected = text.replace(/ \{\n.*\n.*MockMvc\n/, '(@Autowired val mockMvc: MockMvc) {');
  expect(injected).not.toBe(text);
  expect(read(injected).text).toBe(text);
  expect(syntax.listAmbientSupport(read(text).tests[0])).not.toEqual([]);
});

test.each([
  ['src/test/java/generated', 'src/test/java/generated/shop/PricingGhostTest.java'],
  ['tests', 'src/test/java/shop/PricingGhostTest.java'],
])('output_dir counts only where the build compiles it: %s', async (output_dir, testFile) => {
  expect((await openJava({ tests: { output_dir } })).subject.placement.testFile).toBe(testFile);
});

test('a name that comes through a wildcard, the source’s or the reply’s, is imported', async () => {
  const path = 'src/main/java/shop/Pricing.java';
  const files = fixture('java');
  files[path] = files[path].replace('package shop;', '$&\nimport org.acme.*;');
  files['core/src/main/java/org/acme/Rates.java'] = 'package org.acme;\npublic class Rates {}\n';
  const { text } = (await open(files, path, 'Pricing.discount')).read(`import org.junit.jupiter.api.*;
import static org.junit.jupiter.api.Assertions.*;

class PricingTest {
    @Test @Tag("fast")
    void discounts() {
        if (new Rates() == null) fail("no rates");
        assertEquals(90, Pricing.discount(100, 10));
    }
}`);
  expect(text).toContain('import org.acme.Rates;');
  expect(text).toContain('Assertions.fail;');
  expect(text).toContain('import org.junit.jupiter.api.*;');
});

test.each([
  ['java', openJava],
  ['kt', openKotlin],
])('a test goes inside the class of a new .%s file of any name', async (extension, opened) => {
  const { syntax, dialect } = await opened();
  const test = syntax.fromCall('loads', { imports: [], setup: [], expression: '' }, dialect);
  const text = syntax.edit('', { add: [{ test }] }, { ...dialect, file: `PricingTest_trial0.${extension}` });
  expect(text).toMatch(/class PricingTest_trial0 \{\n {4}@Test/);
});
