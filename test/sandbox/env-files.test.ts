import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { absent } from '../../src/contracts/sandbox.js';
import { saveGrants } from '../../src/project/grants.js';
import { visibleVariables } from '../../src/sandbox/view/env-files.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';
import { open, readInside, setUps } from './boxes.js';

const madeUp = (name) => expect.stringMatching(new RegExp(`^${name}=(?!walrus)\\w{8}\n$`));

test.each(setUps)(
  '$title shows tracked and allowed env files, and stand-ins for the others',
  async (setUp) => {
    const elsewhere = createFolder({ '.env': 'MODE=private\n' });
    const top = createFolder({
      'app/.env': 'SHARED_KEY=walrus11\nGROQ_API_KEY=walrus12\n',
      'app/deep/er/.env.example': 'DEEP_KEY=from-example\n',
    });
    const root = join(top, 'app');
    symlinkSync(join(elsewhere, '.env'), join(root, '.env.cloned'));
    commitAll(top);
    writeFiles(top, {
      '.env': 'OUTER_KEY=walrus13\n',
      'app/.env.local': Buffer.from('\uFEFFLOCAL_KEY=walrus14\r\n', 'utf16le'),
      'app/deep/er/.env': 'DEEP_KEY=walrus15\n',
    });
    const variables = { XDG_CONFIG_HOME: createFolder() };
    const paths = ['.env', '.env.local', '.env.cloned', 'deep/er/.env', '../.env'];
    const box = await open(setUp, { root }, variables);
    expect(await readInside(box, paths)).toEqual({
      '.env': expect.stringMatching(/^SHARED_KEY=walrus11\nGROQ_API_KEY=(?!walrus)\w{8}\n$/),
      '.env.local': madeUp('LOCAL_KEY'),
      '.env.cloned': '',
      'deep/er/.env': 'DEEP_KEY=from-example\n',
      '../.env': madeUp('OUTER_KEY'),
    });
    expect(box.env.isOutdated()).toBe(false);

    await saveGrants(root, variables, { envFiles: ['../.env', 'deep/er/.env'], ports: [] });
    expect(box.env.isOutdated()).toBe(true);
    const allowed = await open(setUp, { root }, variables);
    expect(await readInside(allowed, paths)).toMatchObject({
      '.env.local': madeUp('LOCAL_KEY'),
      'deep/er/.env': 'DEEP_KEY=walrus15\n',
      '../.env': 'OUTER_KEY=walrus13\n',
    });
    expect(allowed.env.mask('walrus13, walrus15')).toBe('[redacted], [redacted]');
  },
);

test.each(setUps)(
  '$title hides the keys of a link, a copy and a layer, and takes a file away',
  async (setUp) => {
    const root = createFolder({ '.env': 'GROQ_API_KEY=walrus11\n', 'a/new file.sql': 'drop' });
    symlinkSync('.env', join(root, '.env.test'));
    commitAll(root);
    writeFiles(root, { '.env copy': 'OLD_KEY=walrus12\n' });
    const layer = new Map<string, string | Buffer>([
      ['a/.env', 'SHOP_KEY=walrus14\n'],
      ['a/new file.sql', absent],
    ]);
    const box = await open(setUp, { root, layer });
    expect(await readInside(box, ['.env', '.env.test', '.env copy', 'a/new file.sql'])).toEqual({
      '.env': madeUp('GROQ_API_KEY'),
      '.env.test': madeUp('GROQ_API_KEY'),
      '.env copy': madeUp('OLD_KEY'),
      'a/new file.sql': null,
    });
    expect(box.env.mask('walrus14')).toBe('[redacted]');
    expect(readFileSync(join(root, 'a/new file.sql'), 'utf8')).toBe('drop');
  },
);

test("gives a package's variables as its tests get them", () => {
  const root = createFolder({
    '.env':
      'HOST=localhost\nPORT=5432\nMODE=outer\nURL=postgres://ada:walrus@${HOST}:${PORT}/${NAME:-shop}\n',
    'api/.env': 'MODE=inner\n',
    'api/.env.production': 'MODE=live\n',
    'web/.env': 'MODE=web\n',
  });
  const user = { GHOST_SANDBOX_ENV: 'PORT', PORT: '6543', OTHER: 'x' };
  expect(visibleVariables(root, 'api', user)).toEqual({
    HOST: 'localhost',
    PORT: '6543',
    MODE: 'inner',
    URL: expect.stringMatching(/^postgres:\/\/ada:(?!walrus)\w{6}@localhost:6543\/shop$/),
  });
});
