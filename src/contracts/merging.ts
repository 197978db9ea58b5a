// How Ghost's test files are laid out so that branches merge, and how a conflict in one is mended.

/** A stretch of a source file, such as a function. Its tests stand together, in the order of the places. */
export interface Place {
  /** The name of the symbol or definition. */
  key: string;
  /** Whether a comment holds the place while it has no tests, and so keeps apart what is added on either side. */
  isHeld: boolean;
  /** The key of its class, for a method. */
  parent?: string;
  /** The name under which the source exports what begins here. */
  exported?: string;
}

export interface SuiteLayout {
  /** In the order of the source. */
  places: Place[];
  /** The module that the tests import to reach the source. */
  module: string;
  /** The key of a test's place, from the comment above it. */
  readKey(comment: string | undefined): string | undefined;
  /** The file as last committed. Another branch may start from that too, so new imports keep clear of its opening. */
  committed?: string;
}

export interface MergeSides {
  ours: string;
  theirs: string;
  /** What both began with, if that is known. */
  base?: string;
}

export interface MergeRequest extends MergeSides {
  layout: SuiteLayout;
  /** Whether Ghost wrote the test, and nobody has edited it. */
  isOwn(test: { code: string; comment?: string }): boolean;
}

export interface MergedFile {
  /** It parses, and has our side of each dispute. */
  text: string;
  /** The statements and comments of a person's that both sides changed. */
  disputes: MergeSides[];
  /** Ghost's tests that `text` lacks because another test has their name: the side, and the line there. */
  displaced: { side: 'ours' | 'theirs'; line: number }[];
}
