import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ghostRoot } from '../src/project/shipped.js';

test('each source file that the architecture page names is there', () => {
  const page = readFileSync(join(ghostRoot, 'docs/architecture.md'), 'utf8');
  const named = [...page.matchAll(/`([\w/.-]+\.ts)`/g)].map(([, path]) => path);
  const files = ['src', 'test'].flatMap((top) =>
    readdirSync(join(ghostRoot, top), { recursive: true }).map((path) => `/${top}/${path}`),
  );
  const missing = named.filter((path) => !files.some((file) => file.endsWith(`/${path}`)));
  expect(named.length).toBeGreaterThan(20);
  // The page has the reader write this one.
  expect(missing).toEqual(['generate/no-arguments/index.ts']);
});
