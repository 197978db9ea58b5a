import type { Config } from './config.js';

export type Variables = Record<string, string | undefined>;

export interface Project {
  /** Absolute, with links resolved. Every other path in Ghost is relative to it and uses `/`. */
  root: string;
  config: Config;
  /** Kept apart because only the user's own environment is trusted: `.env` may come with a clone. */
  variables: { user: Variables; dotenv: Variables };
  warnings: string[];
}
