/** Where the parts of a Vue or Svelte component are in its file. Offsets are those of the file's text. */

export interface Range {
  start: number;
  end: number;
}

/** The range is that of the code, without the tags around it. */
export interface Script extends Range {
  /** The `lang` attribute, else `js`. */
  language: string;
}

/** A name or a path in the markup. */
export interface Mention {
  text: string;
  start: number;
}

export interface Layout {
  scripts: Script[];
  /** The code in the template: `{{ total }}`, the value of `@click`, `{#if open}`. */
  expressions: Range[];
  /** The names of the template's elements. */
  elements: Mention[];
  /** The files that hold a block's content, as in `<script src="./cart.ts">`. */
  sources: (Mention & { block: string })[];
  /** A block that is still being typed. */
  unclosed?: Mention;
}

export function emptyLayout(): Layout {
  return { scripts: [], expressions: [], elements: [], sources: [] };
}
