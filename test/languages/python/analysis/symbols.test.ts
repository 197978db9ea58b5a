import { expect, test } from 'vitest';
import { analysis } from '../../../../src/languages/python/analysis/index.js';

const modelOf = (text, path = 'a.py') => analysis.parse(path, text).model;
const parametersOf = (symbol) =>
  symbol.parameters.map((each) => [each.name, each.kind, each.type, each.default].join('|'));

test('finds the symbols of a module, and how each is reached', () => {
  const { symbols, definitions } = modelOf(`
__all__ = ['total']
LIMIT, _step = 5, 1
Money = Union[int, float]
type Id = int
class Size(Enum):
    S = 1
class Row(TypedDict):
    id: int
class Sized(Protocol):
    def size(self) -> int: ...
class Mode(Enum):
    def flip(self): return 1
@overload
def total(a: int): ...
def total(a):
    def inner(): pass
def _private(): pass
try:
    def fast(): return 1
except ImportError:
    def fast(): return 2
class Cart:
    def __init__(self): pass
    def __len__(self): return 0
    def _check(self): pass
    @property
    def size(self): return 1
    @size.setter
    def size(self, value): pass
    @classmethod
    def of(cls): pass
    class Line:
        @staticmethod
        def parse(text): pass
if __name__ == '__main__':
    args = 1
    def main(): pass
`);
  const reach = (access) => (access ? [access.exported, ...access.members].join('.') : '-');
  expect(
    Object.fromEntries(symbols.map((each) => [each.name, `${each.role ?? each.kind} ${reach(each.access)}`])),
  ).toEqual({
    Mode: 'class Mode',
    'Mode.flip': 'instance Mode',
    total: 'function total',
    'total.inner': 'function -',
    _private: 'function -',
    'fast~1': 'function -',
    fast: 'function fast',
    Cart: 'class Cart',
    'Cart.__init__': 'constructor Cart',
    'Cart.__len__': 'instance Cart',
    'Cart._check': 'instance -',
    'Cart.size': 'getter Cart',
    'Cart.size~setter': 'setter Cart',
    'Cart.of': 'static Cart.of',
    'Cart.Line': 'class Cart.Line',
    'Cart.Line.parse': 'static Cart.Line.parse',
    main: 'function -',
  });
  expect(definitions.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'variable __all__',
    'variable LIMIT',
    'variable _step',
    'type Money',
    'type Id',
    'enum Size',
    'type Row',
    'type Sized',
  ]);
});

test('describes a function', () => {
  const text = `# é😀
@cache
async def f(
    a: int,  # first
    /, b=-1, *rest: str, c, **more,
) -> list[int]:
    """
    Splits.

    >>> f('a\\\\nb')
    :type b: float
    """
    yield 'x'
    # after
`;
  const [symbol] = modelOf(text).symbols;
  expect(symbol).toMatchObject({
    signature: 'async def f(a: int, /, b=-1, *rest: str, c, **more) -> list[int]',
    returns: 'list[int]',
    async: true,
    generator: true,
    docs: "Splits.\n\n>>> f('a\\nb')\n:type b: float",
    docsLine: 8,
    span: { line: 2, endLine: 13 },
    constants: [-1, 'x'],
  });
  expect(text.slice(symbol.span.start, symbol.span.end)).toMatch(/^@cache.*'x'$/s);
  expect(parametersOf(symbol)).toEqual([
    'a|positional|int|',
    'b|positional|float|-1',
    'rest|rest|str|',
    'c|keyword-only||',
    'more|keyword-rest||',
  ]);
});

test.each([
  'Args:\n        a (int, optional): Count.\n    Returns:\n        str: Text.',
  'Parameters\n    ----------\n    a : int\n\n    Returns\n    -------\n    str',
  ':param int a: Count.\n    :rtype: str',
])('takes types from the docstring %j', (docs) => {
  expect(modelOf(`def f(a):\n    """Do.\n\n    ${docs}\n    """`).symbols[0]).toMatchObject({
    parameters: [{ type: 'int' }],
    returns: 'str',
  });
});

test('a class has the parameters of its constructor or its fields', () => {
  const { symbols } = modelOf(`
@dataclass
class Item:
    name: str
    count: ClassVar[int] = 0
    tags: list = field(default_factory=list)
    id: int = field(init=False)
@dataclasses.dataclass(kw_only=True)
class Book(Item):
    pages: int = 1
class Point(NamedTuple):
    x: int
class Cart:
    def __init__(this, limit=3): pass
class Basket(Cart): pass
`);
  expect(symbols.filter(({ kind }) => kind === 'class').map(parametersOf)).toEqual([
    ['name|positional|str|', 'tags|positional|list|list()'],
    ['name|positional|str|', 'tags|positional|list|list()', 'pages|keyword-only|int|1'],
    ['x|positional|int|'],
    ['limit|positional||3'],
    ['limit|positional||3'],
  ]);
});

test('knows a stub from a function with work to do', () => {
  const bodies = [
    'pass',
    '...',
    '"""Later."""',
    'raise NotImplementedError("x")',
    'raise ValueError',
    'return',
  ];
  expect(bodies.map((body) => modelOf(`def f(): ${body}`).symbols[0].stub)).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
});

test.each([
  'def f(:',
  'def f():\n',
  'def f():\nreturn 1',
  'def f():\n    a = 1\n      b = 2',
  'def f():\n    a = 1\n  b = 2',
  '  a = 1',
  'a =\nb = 2',
  'def f():\n  a = 1 +\n  g()',
  'def f():\n  a = b.\n  return a',
  'try:\n  a\nb',
  'if a:\n  # b\nc',
  'a = "b\nc = "d"',
  'print "a"',
  'return 1',
  '@cache\n',
  'from a import\nb',
  `a = ${'['.repeat(5000)}${']'.repeat(5000)}`,
])('a half-typed file is broken: %#', (text) => {
  expect(analysis.parse('a.py', text).status).toBe('broken');
});

test.each([
  '',
  'a = 1; b = 2;',
  'if a: b; c\nelse: d',
  'a = 1 + \\\n  2',
  'a = "b" \\\n  "c"',
  'a = "b\\\nc"',
  'def f():\n\treturn 1',
  '\fa = 1',
  'def f():\n    return (a +  # sum\nb)',
  'def f():\n    a = 1\n# note\n    return a',
  'match a:\n  case [b, *c] if b: pass\n  case _: pass',
  'try: a\nexcept* B: c',
  'print(f"{a!r:>{b}} {c["d"]}")',
  'match = type = print = 1',
])('valid code is not: %j', (text) => {
  expect(analysis.parse('a.py', text)).toMatchObject({ status: 'parsed' });
});

test('tells tests by their name', () => {
  const tests = ['test_a.py', 'pkg/a_test.py', 'app/tests.py', 'conftest.py', 'tests/factories.py'];
  expect(
    [...tests, 'latest.py', 'api/spec/a.py', 'testing.py'].filter((path) => modelOf('', path).test),
  ).toEqual(tests);
});
