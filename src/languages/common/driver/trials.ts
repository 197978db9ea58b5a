import { basename } from 'node:path';

/** A file that exists only in the sandbox, as `runApart` names it. */
export const isTrial = (path: string): boolean => /_trial\d+(?![a-z\d])/.test(basename(path));
