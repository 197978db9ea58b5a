/** What documentation says that a piece of code gives. */
export type Claim =
  /** `echoed`: a prompt's exact output. `written`: a value in a person's own hand. */
  { kind: 'echoed' | 'written'; text: string } | { kind: 'raises'; error?: string };

/** One piece of example code. Without a claim it only prepares the steps after it. */
export interface Step {
  code: string;
  claim?: Claim;
  /** The documentation's own words. */
  quote: string;
  /** It may be about other code, or other settings, so only its holding means anything. */
  doubtful?: boolean;
}

/** Longer lines are data and not examples, and the bound keeps reading linear. */
export const longestExample = 2000;
