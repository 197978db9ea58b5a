import { expect, test } from 'vitest';
import { passGate } from '../../src/gate/gate.js';
import { StateFinder } from '../../src/gate/state/find-state.js';
import { Readings } from '../../src/gate/state/readings.js';
import { setUpState } from '../../src/gate/state/set-up.js';
import { candidatesOf, contextOf } from '../support/context.js';

const pytest = { 'pytest.ini': '[pytest]\npythonpath = .\n' };

/** By the name of each symbol whose test is kept: its code. */
async function setUp(context, cases, options = {}) {
  const notices = [];
  const emit = ({ type, message }) => type === 'notice' && notices.push(message);
  const ready = await setUpState(context, candidatesOf(context, cases), emit, options);
  const code = Object.fromEntries(ready.map(({ symbol, test }) => [symbol.name, test.code]));
  return { ready, code, notices };
}

const callingEach = ({ source }) =>
  Object.fromEntries(
    source.symbols
      .filter(({ name }) => /^(set_up|plain|refused)/.test(name))
      .map(({ name }) => [`${name}()`, '0']),
  );

/** Each function's name says what must become of its test. */
async function expectAsNamed(context, mark) {
  const cases = callingEach(context);
  const { code, notices } = await setUp(context, cases);
  const names = Object.keys(cases).map((call) => call.slice(0, -2));
  const describe = (name) => {
    if (!code[name]) return 'refused';
    return code[name].includes(mark) ? 'set_up' : 'plain';
  };
  expect(
    names.filter((name) => !name.startsWith(describe(name))).map((name) => [name, describe(name)]),
  ).toEqual([]);
  return { code, notices };
}

const pythonKinds = `import itertools, logging, re
from collections import defaultdict
import config
from store import Store, rows, add_row

RATES = {"a": 1}
WORD = re.compile("a")
log = logging.getLogger("x")
def plain_constant(): return RATES["a"] + len(WORD.pattern)
def plain_library(): log.info("a"); return 0
def plain_copy():
    rates = dict(RATES)
    rates["b"] = 2
    return rates
def plain_copy_method():
    rates = RATES.copy()
    rates.update(b=2)
def label(*args, **options): options.setdefault("a", 1)
def plain_beside_keywords(): label(1, RATES)
class Point: pass
def plain_inherited_method():
    point = Point.__new__(Point)
    point.x = 1
def plain_shadow():
    names = []
    names.append(1)
def plain_setting(): return config.settings.rate
def set_up_changed_setting(): return config.settings.debug

_squares = {}
def plain_cache(n=2):
    if n not in _squares:
        _squares[n] = n * n
    return _squares[n]
def forget(): _squares.clear()
def set_up_cache_size(): return len(_squares)
_pattern = None
def plain_lazy():
    global _pattern
    if _pattern is None:
        _pattern = re.compile("a")
    return _pattern
def drop_pattern():
    global _pattern
    _pattern = None

HANDLERS = {}
def handles(f):
    HANDLERS[f.__name__] = f
    return f
@handles
def on_save(): return 1
def plain_filled_on_load(): return sorted(HANDLERS)

names = []
def set_up_writer(): names.append("a")
def set_up_reader(): return len(names)
def set_up_caller(): return set_up_reader() + 1
count = 0
def set_up_global():
    global count
    count += 1
groups = defaultdict(list)
def set_up_alias():
    group = groups["a"]
    group.append(1)
seen = set()
def put(into): into.add(1)
def set_up_passed(): put(seen)
ids = itertools.count(1)
def set_up_iterator(): return next(ids)
def set_up_imported(): add_row(); return len(rows)
store = Store()
def stock(): store.keep(1)
def set_up_instance(): return store.size()
def plain_own_instance(): return Store().keep(1)
_shared = None
def set_up_singleton():
    global _shared
    if _shared is None:
        _shared = Store()
    return _shared
class Ticket:
    issued = 0
    def __init__(self): Ticket.issued += 1
def set_up_class_field(): return Ticket()

stack = [names]
def refused_built_from_state(): stack.pop()
def refused_attribute(): refused_attribute.calls = 1
`;

test('Python: state is set up, and constants, caches and settings are left alone', async () => {
  const context = await contextOf({
    'kinds.py': pythonKinds,
    'store.py': `rows = []
def add_row(): rows.append(1)
class Store:
    def __init__(self): self.items = []
    def keep(self, item): self.items.append(item)
    def size(self): return len(self.items)
`,
    'config.py': `class Settings:
    rate = 1
    debug = False
settings = Settings()
def be_loud(): settings.debug = True
`,
    ...pytest,
  });
  const { code, notices } = await expectAsNamed(context, 'monkeypatch');
  expect(code.set_up_reader).toContain('monkeypatch.setattr("kinds.names", [])');
  expect(code.set_up_imported).toMatch(/rows = \[\]\n.*"store.rows", rows\)\n.*"kinds.rows", rows\)/);
  expect(notices).toEqual([expect.stringContaining('refused_built_from_state uses `stack` of kinds.py')]);
});

const typeScriptKinds = `import { Store, locale } from './store';
import { api } from 'some-client';
const rates: Record<string, number> = { a: 1 };
const client = api.create({});
export const plain_constant = () => rates.a + Object.keys(rates).sort().length;
export const plain_library = () => client.delete('/a');
export const plain_of_another_module = () => locale();
const squares = new Map<number, number>();
export function plain_cache(n = 2) {
  if (!squares.has(n)) squares.set(n, n * n);
  return squares.get(n);
}
let pattern: RegExp | undefined;
export const plain_lazy = () => (pattern ??= new RegExp('a'));
const table: Record<string, number> = {};
['a'].forEach((key) => { table[key] = 1; });
export const plain_filled_on_load = () => table.a;

let count = 0;
export const set_up_writer = () => ++count;
export const set_up_reader = () => count;
const users = [{ visits: 0 }];
export function set_up_item() {
  for (const user of users) user.visits += 1;
}
const store = new Store();
export const set_up_instance = () => store.keep(1);
function counter() {
  let n = 0;
  return () => n++;
}
const next = counter();
export const set_up_closure = () => next();
export const plain_own_closure = () => counter()();
const hidden = (() => { let n = 0; return { next: () => n++ }; })();
export const set_up_hidden = () => hidden.next();
class Ticket {
  static issued = 0;
  static issue() { return this.issued++; }
}
export const set_up_class_field = () => Ticket.issue();
`;

test('TypeScript: state is set up, and constants, caches and settings are left alone', async () => {
  const store = `export class Store { #items: number[] = []; keep(n: number) { return this.#items.push(n); } }
let chosen = 'en';
export const locale = () => chosen;
export const choose = (name: string) => { chosen = name; };
`;
  const files = {
    'kinds.ts': typeScriptKinds,
    'store.ts': store,
    'package.json': '{"scripts":{"test":"vitest"}}',
  };
  const context = await contextOf(files, {}, ['vitest']);
  await expectAsNamed(context, 'vi.resetModules();');
  const beside = await setUp(context, { 'plain_of_another_module()': "'en'" }, { joinsPersonsFile: true });
  expect(beside.code.plain_of_another_module).toContain('vi.resetModules();');
});

test("the variables of a Vue component's script belong to each instance", async () => {
  const script = 'const tags = [];\nfunction add() { tags.push(1); }';
  const files = {
    'Tags.vue': `<script setup>\n${script}\n</script>\n<template><p @click="add" /></template>\n`,
    'tags.js': script,
  };
  const { index, language } = await contextOf({ 'main.js': '', ...files });
  const finder = new StateFinder(new Readings(index, language.id, await language.state()));
  const met = Object.keys(files).map((path) => finder.find(index.graph.file(path).symbols).length);
  expect(met).toEqual([0, 1]);
});

const pythonCounter =
  'count = 0\ndef bump():\n    global count\n    count += 1\n    return count\ndef peek(): return count\n';
const esmCounter = 'let count = 0;\nexport const bump = () => ++count;\nexport const peek = () => count;\n';
const commonCounter = 'let count = 0;\nexports.bump = () => ++count;\nexports.peek = () => count;\n';
const manifest = (test, type) => ({ 'package.json': JSON.stringify({ type, scripts: { test } }) });

test.each([
  ['pytest', { 'ids.py': pythonCounter, ...pytest }, []],
  ['unittest', { 'ids.py': pythonCounter }, []],
  ['vitest', { 'ids.ts': esmCounter, ...manifest('vitest', 'module') }, ['vitest']],
  ['jest', { 'ids.js': commonCounter, ...manifest('jest') }, ['jest']],
  ['mocha', { 'ids.js': commonCounter, ...manifest('mocha') }, ['mocha']],
  ['node:test', { 'ids.js': esmCounter, ...manifest('node --test', 'module') }, []],
])(
  'under %s, tests of a counter pass in any order once they are set up',
  async (framework, files, packages) => {
    const context = await contextOf(files, { tests: { framework } }, packages);
    const { ready } = await setUp(context, { 'bump()': '1', 'peek()': '0' });
    expect(await passGate(context, ready, [], () => {})).toHaveLength(2);
    expect(await setUpState(context, ready, () => {})).toEqual(ready);
  },
);
