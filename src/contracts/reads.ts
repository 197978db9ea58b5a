// What code reads that differs from day to day or from machine to machine, and that a test must pin.

/**
 * An `id` is a random id or token. The `environment` is read by listing or counting its variables.
 * A `setting` is one of Django's. A `constant` holds a variable that was read
 * earlier: a module's constant, or a field of a settings object.
 */
export const readKinds = [
  'clock',
  'zone',
  'chance',
  'id',
  'locale',
  'variable',
  'environment',
  'setting',
  'constant',
] as const;

export interface Read {
  kind: (typeof readKinds)[number];
  /** The function, as `Math.random`, or the variable or setting. */
  name: string;
  /** The project's file whose code reads it. */
  file: string;
  /** In Python, the dotted name to patch. */
  target?: string;
  /**
   * Of a variable its text, if it is set, and of a setting or constant a literal. Of Python's clock, `aware` if UTC
   * was asked for, and `zoned` if another time zone was. Of `Math.random`, `repeated` after the first draw.
   */
  value?: string;
  /** Of a module's constant, the read on import that went into it. */
  held?: Read;
}

/** The comment above a test's pins. It tells them from set-up that the test is about. */
export const pinNote = 'Pinned, to pass on any day and machine.';
