// What code reads that differs from day to day or from machine to machine, and that a test must pin.
import type { Dialect } from './test-syntax.js';

/**
 * An `id` is a random id or token. A `setting` is one of Django's. A `constant` holds a variable that was read
 * earlier: a module's constant, or a field of a settings object.
 */
export const readKinds = [
  'clock',
  'zone',
  'chance',
  'id',
  'locale',
  'variable',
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
   * Of a variable its text, if it is set, and of a setting or constant a literal. Of Python's clock, `aware` if a time
   * zone was asked for. Of `Math.random`, `repeated` after the first draw.
   */
  value?: string;
}

export interface PinContext {
  dialect: Dialect;
  /** What the clock is to show. */
  moment: Date;
  /** The packages that the project's tests already use. */
  packages: ReadonlySet<string>;
}
