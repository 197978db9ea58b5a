/** A Python project with a partial suite. By risk its files are payment, stock, labels; `rounding` is covered. */
export const partlyTested = {
  'pytest.ini': '[pytest]\npythonpath = .\ntestpaths = tests\n',
  'shop/__init__.py': '',
  'shop/labels.py': `def label(name: str) -> str:
    return name.upper()


def debug(name):  # pragma: no cover
    print(name)
`,
  'shop/payment.py': `def fee(total: int) -> int:
    if total > 100:
        return 0
    return 3
`,
  'shop/rounding.py': `def halve(count: int) -> int:
    """
    >>> halve(8)
    4
    """
    return count // 2
`,
  'shop/stock.py': `def level(count: int) -> str:
    """
    >>> level(5)
    'some'
    """
    if count < 0:
        raise ValueError("negative")
    if count == 0:
        return "none"
    return "some"
`,
  'tests/test_shop.py': `from shop.rounding import halve
from shop.stock import level


def test_level():
    count = 5
    assert level(count) == "some"


def test_halve():
    assert halve(6) == 3
`,
};
