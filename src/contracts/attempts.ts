// What a watcher saw code attempt, where only the code around it can tell whether that does harm.

/** A function of the project that was running. Code at the top of a module has no name that the index knows. */
export interface StackPlace {
  file: string;
  name: string;
}

/** A watched run logs it as `{"label","attempt"}`, with the label `""` outside any test. */
export interface Attempt {
  /** A `look` reads or asks about a path outside the temporary folder. An `effect` is one outside any test. */
  kind: 'look' | 'effect';
  /** In words, such as "it looks at data, outside the temporary folder". */
  text: string;
  /** Innermost first, up to the import that ran them. Paths are relative to the project. */
  places: StackPlace[];
}
