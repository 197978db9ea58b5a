import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readGrants, saveGrants } from '../../src/project/grants.js';
import { createFolder } from '../support/folder.js';
import { createProject } from '../support/ghost.js';

test('gives, lists and withdraws grants, and keeps them outside the project', async () => {
  const env = { XDG_CONFIG_HOME: createFolder({}) };
  const project = await createProject({ '.env': 'A=1\n', 'api/ghost.toml': '', 'api/.env.local': 'B=2\n' });
  const root = join(project.root, 'api');
  symlinkSync('../.env', join(root, '.env'));
  const allow = async (line, json = true) =>
    project.run(['allow', ...line.split(' ').filter(Boolean)], { env, cwd: 'api', json });

  expect((await allow('port 5432', false)).stdout).toContain('They will write to that service');
  await allow('port 6379');
  await allow('env');
  await allow('env .env.local');
  const all = { envFiles: ['../.env', '.env.local'], ports: [5432, 6379] };
  expect((await allow('')).events).toMatchObject([{ type: 'grants', root, ...all }]);
  expect(readGrants(root, env)).toEqual(all);
  expect(readGrants(project.root, env)).toEqual({ envFiles: [], ports: [] });
  expect(readdirSync(root).sort()).toEqual(['.env', '.env.local', 'ghost.toml']);

  await allow('--revoke port 5432');
  await allow('--revoke env .env');
  expect(readGrants(root, env)).toEqual({ envFiles: ['.env.local'], ports: [6379] });
  await allow('--revoke');
  expect(readGrants(root, env)).toEqual({ envFiles: [], ports: [] });
});

test.each([
  ['network', 'cannot allow "network"'],
  ['port', 'No port was given'],
  ['port 70000', 'from 1 to 65535'],
  ['env', 'has several: a/.env, b/.env'],
  ['env a', 'a is not a file'],
])('ghost allow %s says what is wrong', async (line, message) => {
  const project = await createProject({ 'ghost.toml': '', 'a/.env': '', 'b/.env': '' });
  expect(await project.run(['allow', ...line.split(' ')])).toMatchObject({
    code: 2,
    events: [{ type: 'error', message: expect.stringContaining(message) }],
  });
});

test('a damaged record grants nothing, and can be withdrawn', async () => {
  const env = { XDG_CONFIG_HOME: createFolder({}) };
  const project = await createProject({ 'ghost.toml': '' });
  await saveGrants(project.root, env, { envFiles: [], ports: [5432] });
  const folder = join(env.XDG_CONFIG_HOME, 'ghost/grants');
  writeFileSync(join(folder, readdirSync(folder)[0]), '{"ports": [5432');
  expect(readGrants(project.root, env).ports).toEqual([]);
  expect((await project.run(['allow'], { env })).events[0].message).toContain('ghost allow --revoke');
  expect((await project.run(['allow', '--revoke'], { env })).code).toBe(0);
  expect(readdirSync(folder)).toEqual([]);
});
