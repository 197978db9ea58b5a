import math


def assert_close(actual: object, expected: object) -> None:
    """Equal but for the last digits of floating-point numbers, at any depth."""
    if isinstance(actual, (int, float)) and isinstance(expected, (int, float)):
        close = math.isclose(actual, expected, rel_tol=1e-6, abs_tol=1e-9)
        both_nan = math.isnan(actual) and math.isnan(expected)
        assert close or both_nan, f"{actual!r} != {expected!r}"
    elif isinstance(actual, complex) and isinstance(expected, complex):
        assert_close([actual.real, actual.imag], [expected.real, expected.imag])
    elif isinstance(actual, dict) and isinstance(expected, dict):
        assert actual.keys() == expected.keys(), f"{actual!r} != {expected!r}"
        for key in expected:
            assert_close(actual[key], expected[key])
    elif isinstance(expected, (list, tuple)) and isinstance(actual, type(expected)):
        assert len(actual) == len(expected), f"{actual!r} != {expected!r}"
        for index, item in enumerate(expected):
            assert_close(actual[index], item)
    elif actual != expected:
        assert type(actual) is type(expected), f"{actual!r} != {expected!r}"
        if isinstance(actual, (set, frozenset)) and isinstance(expected, type(actual)):
            assert_close(sorted(actual), sorted(expected))
        else:
            assert getattr(expected, "__dict__", None), f"{actual!r} != {expected!r}"
            assert_close(vars(actual), vars(expected))
