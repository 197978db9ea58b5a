// Where the parts of a Vue or Svelte component are in its file. Offsets are those of the file's text.
import type { TextRange } from '../../../contracts/code-model.js';

/** The range is that of the code, without the tags around it. */
export interface Script extends TextRange {
  /** The `lang` attribute, else `js`. */
  language: string;
}

/** A name or a path in the markup. */
export interface MarkupName {
  text: string;
  start: number;
}

export interface ComponentLayout {
  scripts: Script[];
  /** The code in the template: `{{ total }}`, the value of `@click`, `{#if open}`. */
  expressions: TextRange[];
  /** The names of the template's elements. */
  elements: MarkupName[];
  /** The files that hold a block's content, as in `<script src="./cart.ts">`. */
  sources: (MarkupName & { block: string })[];
  /** A block that is still being typed. */
  unclosed?: MarkupName;
}

export function emptyLayout(): ComponentLayout {
  return { scripts: [], expressions: [], elements: [], sources: [] };
}

/** The module that Nuxt takes components from. Here it stands for any that a template uses without an import. */
export const globalComponents = '#components/';

/** `PriceTag` for `price-tag`, `priceTag` and `+price_tag`. */
export function toPascalCase(name: string): string {
  const words = name.split(/[^\p{L}\p{N}]+/u);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}
