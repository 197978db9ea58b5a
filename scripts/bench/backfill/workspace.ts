import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { confined } from '../confined.js';
import { scratchFolder, writeFiles } from '../installed.js';
import { nodeTools } from '../tools.js';
import type { Subject } from './subject.js';

const names = [
  'query-core',
  'query-persist-client-core',
  'query-async-storage-persister',
  'query-sync-storage-persister',
];
const version = '5.90.2';
const json = (value: object) => JSON.stringify(value, undefined, 2);

/** Four packages of TanStack Query's workspace, from the sources that they publish. Only aliases join them. */
export const workspace: Subject = {
  async prepare() {
    const root = scratchFolder('backfill');
    const published = await nodeTools(
      'tanstack',
      names.map((name) => `@tanstack/${name}@${version}`),
    );
    cpSync(
      await nodeTools('backfill-node', ['vitest@4', '@vitest/coverage-istanbul@4']),
      join(root, 'node_modules'),
      {
        recursive: true,
        verbatimSymlinks: true,
      },
    );
    for (const name of names) {
      cpSync(join(published, '@tanstack', name, 'src'), join(root, 'packages', name, 'src'), {
        recursive: true,
        filter: (path) => !path.endsWith('__tests__'),
      });
      writeFiles(root, {
        [`packages/${name}/package.json`]: json({ name: `@tanstack/${name}`, type: 'module' }),
      });
    }
    const paths = Object.fromEntries(
      names.map((name) => [`@tanstack/${name}`, [`./packages/${name}/src/index.ts`]]),
    );
    writeFiles(root, {
      'package.json': json({ type: 'module', workspaces: ['packages/*'], scripts: { test: 'vitest run' } }),
      'tsconfig.json': json({
        compilerOptions: {
          strict: true,
          target: 'es2022',
          module: 'esnext',
          moduleResolution: 'bundler',
          skipLibCheck: true,
          paths,
        },
      }),
      'vitest.config.js': 'export default { resolve: { tsconfigPaths: true } };\n',
    });
    return root;
  },
  async measure(root) {
    const flags = [
      'enabled',
      'provider=istanbul',
      'reporter=json-summary',
      'include=packages/*/src/**',
      'reportOnFailure',
    ];
    const vitest = ['node', 'node_modules/vitest/vitest.mjs', 'run', '--passWithNoTests'];
    const { passed, output } = await confined(root, [
      ...vitest,
      ...flags.map((flag) => `--coverage.${flag}`),
    ]);
    if (!passed) console.error(output.slice(-3000));
    const { total, covered } = JSON.parse(readFileSync(join(root, 'coverage/coverage-summary.json'), 'utf8'))
      .total.lines;
    return { lines: total, missed: total - covered, passed };
  },
};
