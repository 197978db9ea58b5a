/** How components are named. */

/** The module that Nuxt takes components from. Here it stands for any that a template uses without an import. */
export const globalComponents = '#components/';

/** `PriceTag` for `price-tag`, `priceTag` and `+price_tag`. */
export function toPascalCase(name: string): string {
  const words = name.split(/[^\p{L}\p{N}]+/u);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}
