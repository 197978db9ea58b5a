import { readdirSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { openBuildCache } from '../../src/runners/process/build-cache.js';
import { createFolder, projectOf } from '../support/folder.js';

test('each project has a cache of its own, and one that nobody has used for a month goes', async () => {
  const XDG_CACHE_HOME = createFolder({ 'ghost/build/old/object': '', 'ghost/build/recent/object': '' });
  const caches = join(XDG_CACHE_HOME, 'ghost/build');
  utimesSync(join(caches, 'old'), 0, 0);
  const open = () => openBuildCache({ ...projectOf(), variables: { user: { XDG_CACHE_HOME }, dotenv: {} } });
  const own = [await open(), await open()].map((folder) => basename(folder));
  expect(readdirSync(caches).sort()).toEqual([...own, 'recent'].sort());
  expect(own[0]).not.toBe(own[1]);
});
