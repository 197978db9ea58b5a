import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/languages/open-project.js';
import { createFolder } from '../support/folder.js';

const load = (toml, files = {}) => loadProject(createFolder({ 'ghost.toml': toml, ...files }), {});

test('needs no ghost.toml, and takes a virtual environment named .env in its stride', async () => {
  const project = await loadProject(createFolder({ '.env/pyvenv.cfg': '' }), {});
  expect(project).toMatchObject({ config: { ai: { provider: 'builtin' } }, warnings: [] });
});

test('reads a project that ghosttest set up', async () => {
  const { config, warnings } = await load(
    `[project]\nname = "shop"\nlanguage = "python"\n[ai]\nprovider = "ollama"\nmodel = "auto"\n` +
      `base_url = "http://localhost:11434/v1"\nrate_limit_rpm = 500\n[scanner]\nignore_dirs = [\n".venv", \n"tests"\n]\n` +
      `[tests]\nframework = "pytest"\noutput_dir = "tests"\n[watcher]\ndebounce_seconds = 15\npatterns = ["*.py"]\n`,
    { '.ghost/context.json': '{}', '.ghost/pid': '1' },
  );
  expect(warnings).toEqual([]);
  expect(config).toMatchObject({ project: { language: 'python' }, watcher: { patterns: ['*.py'] } });
});

test('gives the same result however the file was saved', async () => {
  const toml =
    '[project]\r\nname = "café"\r\n[AI]\r\nProvider = " Groq "\r\nmax-retries = 1\r\napi_key = ""\r\n';
  for (const bytes of [
    `\uFEFF${toml}`,
    Buffer.from(`\uFEFF${toml}`, 'utf16le'),
    Buffer.from(toml, 'latin1'),
  ]) {
    expect((await load(bytes)).config).toMatchObject({
      project: { name: 'café' },
      ai: { provider: 'groq', max_retries: 1, api_key: undefined },
    });
  }
});

test('says so when it had to guess the encoding of a value', async () => {
  const warnings = async (toml) => (await load(Buffer.from(toml, 'latin1'))).warnings;
  expect(await warnings('[tests]\noutput_dir = "prüfung"')).toEqual([
    expect.stringContaining('Windows-1252'),
  ]);
  expect(await warnings('# prüfung')).toEqual([]);
});

test.each([
  ['[ai]\nprovider = "hush-hush"', /ghost\.toml: ai\.provider must be one of builtin, ollama/],
  ['[ai]\napi_key = ["hush-hush"]', /ai\.api_key must be text/],
  ['[ai]\nbase_url = "https://me:hush-hush@example.test"', /ai\.base_url must be an http/],
  ['[ai]\nmax_retries = -1\n[tests]\nauto_heal = "yes"', /from 0 to 20\.\n.*auto_heal must be true or false/],
  ['ai = "hush-hush"', /ai must be a section/],
  ['[project]\nlanguage = "cobol"', /project\.language must be one of auto, .*python/],
  ['[tests]\nframework = "nose"', /tests\.framework must be one of .*pytest/],
  ['[ai]\n\napi_key = hush-hush', /ghost\.toml is not valid TOML at line 3.*\nCorrect that line/],
  [Buffer.from([1, 2, 0, 0, 0]), /ghost\.toml: it is not text/],
])('names what is wrong with %j, but never the value', async (toml, message) => {
  const error = await load(toml).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'config', message: expect.stringMatching(message) });
  expect(error.message).not.toContain('hush');
});

test('warns of unknown keys, with the nearest match', async () => {
  const { warnings } = await load('provider = "groq"\n[ai]\nmodle = "x"\n[test]\nframework = "jest"');
  expect(warnings.map((warning) => warning.split(' ').at(-1))).toEqual([
    'ai.provider.',
    'ai.model.',
    'tests.framework.',
  ]);
});

test('keeps output_dir inside the project', async () => {
  expect((await load("[tests]\noutput_dir = '.\\tests\\unit\\'")).config.tests.output_dir).toBe('tests/unit');
  for (const folder of ['../out', '/out', '~/out', 'C:/out', '.git/hooks', 'link/deeper', 'ghost.toml']) {
    const root = createFolder({ 'ghost.toml': `[tests]\noutput_dir = "${folder}"` });
    symlinkSync(createFolder(), join(root, 'link'));
    await expect(loadProject(root, {}), folder).rejects.toThrow('output_dir must be a folder inside');
  }
});

test("a project's files cannot touch the sandbox", async () => {
  const project = await load('[sandbox]\nenabled = false', {
    '.env': 'GHOST_SANDBOX=none\nGHOST_SANDBOX_READ=/',
  });
  expect(project.variables.dotenv).toEqual({});
  expect(project.warnings).toEqual(Array(3).fill(expect.stringContaining('can change the sandbox')));
});

test('reads .env as people write it, and expands nothing', async () => {
  const dotenv =
    '\uFEFFexport A = 1 # one\r\nnonsense\nB="x # y"\nC=\'p\nD=q\'\nE=${HOME}\nF= # none\nG="open\nH="a#b"';
  expect((await load('', { '.env': dotenv })).variables.dotenv).toEqual({
    A: '1',
    B: 'x # y',
    C: 'p\nD=q',
    E: '${HOME}',
    F: '',
    G: '"open',
    H: 'a#b',
  });
});
