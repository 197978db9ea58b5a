import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { BackEnd } from './back-end.js';

/** Guards against accidents only: a copy, a scrubbed environment and the limits. */
export const none: BackEnd = {
  name: 'none',
  mounts: false,
  tools: [],
  async confine(_site, folder) {
    const [home, temporary] = [join(folder, 'home'), join(folder, 'tmp')];
    mkdirSync(home);
    mkdirSync(temporary);
    return { prefix: [], home, temporary };
  },
};
