// A project: its root, its configuration and its variables.
import type { Config } from './config.js';

export type Variables = Record<string, string | undefined>;

export interface Project {
  /** Absolute, with links resolved. Every other path in Ghost is relative to it and uses `/`. */
  root: string;
  config: Config;
  /** Kept apart because only the user's own environment is trusted: `.env` may come with a clone. */
  variables: { user: Variables; dotenv: Variables };
  /** See `KnownLanguages`. */
  otherManifests: string[];
  warnings: string[];
}

/** What project/ is told of the languages, since it imports none. */
export interface KnownLanguages {
  /** What `[project] language` and `[tests] framework` may name. */
  languageNames: string[];
  frameworkNames: string[];
  /** The files that make a folder a package, besides those of JavaScript and Python. */
  otherManifests: string[];
}
