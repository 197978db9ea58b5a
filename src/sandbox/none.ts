// The back end of `--no-sandbox`.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { BackEnd } from './back-end.js';

/** Guards against accidents only: a copy, a scrubbed environment and the limits. */
export const none: BackEnd = {
  name: 'none',
  mounts: false,
  tools: [],
  async confine(_plan, folder) {
    const home = join(folder, 'home');
    const temporary = join(folder, 'tmp');
    mkdirSync(home);
    mkdirSync(temporary);
    return { prefix: [], home, temporary };
  },
};
