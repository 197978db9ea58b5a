FREE_FROM = 50


def shipping_cost(total: int, express: bool) -> int:
    """What delivery costs for an order.

    >>> shipping_cost(20, express=True)
    12
    """
    if total < 0:
        raise ValueError("The total cannot be negative.")
    if express:
        return 12
    return 0 if total >= FREE_FROM else 5
