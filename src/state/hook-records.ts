// .ghost/hooks/: what the hooks and their installer remember.

import { Records } from './records.js';

/** By settings file: what stood empty in it before Ghost's hooks went in, and so stays when they go. */
export const emptyBeforeHooks = new Records<{ keys: string[] }>('hooks', ({ keys }) => Array.isArray(keys));

/** The staged versions of files for which the git hook last refused a commit. */
export const refusedVersions = new Records<{ versions: string[] }>('hooks', ({ versions }) =>
  Array.isArray(versions),
);
