// Stands in for esbuild. See esbuild-hooks.ts.
import { createRequire } from 'node:module';

/** The one that tsx has, and its whole interface, since a later tsx may import more of it. */
const esbuild: typeof import('esbuild') = createRequire(createRequire(import.meta.url).resolve('tsx'))(
  'esbuild',
);

export default esbuild;
export const { transform, transformSync, build, buildSync, context, initialize, stop, version } = esbuild;
export const { formatMessages, formatMessagesSync, analyzeMetafile, analyzeMetafileSync } = esbuild;
