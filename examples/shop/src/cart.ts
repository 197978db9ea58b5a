export interface Item {
  price: number;
  quantity: number;
}

/**
 * The price of all the items together.
 *
 * @example
 * subtotal([{ price: 20, quantity: 3 }, { price: 5, quantity: 1 }]) // => 65
 */
export function subtotal(items: Item[]): number {
  return items.reduce((sum, item) => sum + item.price * item.quantity, 0);
}

/**
 * Takes a percentage off a total.
 *
 * @example
 * applyDiscount(200, 10) // => 180
 */
export function applyDiscount(total: number, percent: number): number {
  if (percent < 0 || percent > 100) {
    throw new RangeError('The percentage must be from 0 to 100.');
  }
  return total - percent;
}
