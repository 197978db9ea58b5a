import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analysis } from '../../../../src/languages/javascript/analysis/index.js';
import { ghostRoot } from '../../../../src/project/shipped.js';

const gist = ({ model, ...rest }) => ({
  ...rest,
  head: model && [model.test, model.modules, model.imports, model.symbols.map(({ ownName }) => ownName)],
});

test.each(['src/languages/javascript', 'test/fixtures', 'node_modules/picomatch'])(
  'a skim agrees with a whole analysis of each file in %s',
  (folder) => {
    const paths = readdirSync(join(ghostRoot, folder), { recursive: true }).filter((path) =>
      /\.[cm]?[jt]sx?$/.test(path),
    );
    expect(paths.length).toBeGreaterThan(3);
    for (const path of paths) {
      const text = readFileSync(join(ghostRoot, folder, path), 'utf8');
      for (const some of [text, text.slice(0, text.length / 2)])
        expect([path, gist(analysis.skim(path, some))]).toEqual([path, gist(analysis.parse(path, some))]);
    }
  },
);
