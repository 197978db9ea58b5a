// What code does with the values that outlive a call, and how a test gets fresh ones.
import type { Import } from './cases.js';
import type { Dialect, TestCode } from './test-syntax.js';

/** The starts of a path that are no name at the top of a file, and its steps that are no member. */
export const marks = {
  instance: '#this',
  /** A local variable of an outermost function, as an inner function sees it. */
  closure: '#closure',
  local: '#local',
  parameter: (position: number): string => `#${position}`,
  item: '[]',
  call: '()',
};

/** One mention of a value. A local variable is replaced by what it stands for. */
export interface Access {
  /** `['prices', '[]', 'net']` for `prices[sku].net`. */
  path: string[];
  at: number;
  /** How many functions lie around it. At 0 it runs when the file loads. */
  depth: number;
  /**
   * `assigns` it, or `mutates` it by a method such as `append`. It `fills` a cache with a value that follows from the
   * key alone, and `clears` what it empties or takes an item from.
   */
  change?: 'assigns' | 'mutates' | 'fills' | 'clears';
  /** The function or class that makes the value with which it `fills`. */
  maker?: string[];
  passedTo?: { callee: string[]; position: number };
}

export interface InitialValue {
  code: string;
  /** The top-level names in it. */
  names: string[];
  /** What it calls, unless that is a container of the language's own. */
  maker?: string[];
  isContainer: boolean;
  /** It is assigned in one place only, so its code gives an equal value again. */
  isRepeatable: boolean;
}

export interface StateReading {
  accesses: Access[];
  /** By variable, such as `registry`; by shared field, `Counter.total`; and by an instance's field, `Cart.#this.items`. */
  values: Map<string, InitialValue>;
}

/** One variable that a test must have afresh. */
export interface Reset {
  /** Where the code finds it, its own module first. Others have imported it by name. */
  places: { module: string; name: string }[];
  /** Missing where no short expression gives what it holds after loading. */
  value?: { code: string; imports: Import[] };
}

export interface SetUp {
  resets: Reset[];
  /** The project's modules among the test's imports. */
  modules: string[];
  /** Other test files see what this one leaves. */
  sharesProcess: boolean;
}

export interface StateSyntax {
  read(path: string, text: string): StateReading;
  /** The test, starting from fresh state and leaving none. Nothing if its runner has no plain means to that. */
  setUp(test: TestCode, setUp: SetUp, dialect: Dialect): TestCode | undefined;
}
