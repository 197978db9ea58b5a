import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configSchema } from '../../src/contracts/config.js';
import { editConfig } from '../../src/project/edit-config.js';
import { parseConfig } from '../../src/project/parse-config.js';

test.each([
  ['', '[ai]\nmodel = "new"\n'],
  ['[tests]\nauto_heal = true', '[tests]\nauto_heal = true\n\n[ai]\nmodel = "new"\n'],
  ["[AI]\n# model = 'a'\n  Model='b'  # mine\n", '[AI]\n# model = \'a\'\n  Model="new"  # mine\n'],
  ['[ai] # x\nmax_retries = 1\n[tests]\n', '[ai] # x\nmax_retries = 1\nmodel = "new"\n[tests]\n'],
  ['[other]\nmodel = "a"\n[ai]\nmodel = 4\n', '[other]\nmodel = "a"\n[ai]\nmodel = "new"\n'],
  ['note = """\n[ai]\nmodel = "a"\n"""\n[ai]\n', 'note = """\n[ai]\nmodel = "a"\n"""\n[ai]\nmodel = "new"\n'],
  ['ai.max_retries = 1\n', 'ai.model = "new"\nai.max_retries = 1\n'],
  ['ai = { max_retries = 1 }\n', 'ai = { model = "new", max_retries = 1 }\n'],
])('sets the model in %j and touches nothing else', (before, after) => {
  expect(editConfig(before, { 'ai.model': 'new' }, 'ghost.toml')).toBe(after);
});

test('a value stays a value', () => {
  const model = '$& "x"\n[tests]\\';
  const edited = editConfig('[ai]\nmodel = "a"\n', { 'ai.model': model }, 'ghost.toml');
  expect(parseConfig(edited, 'ghost.toml').config.ai.model).toBe(model);
});

test('refuses an edit that would take another setting with it', () => {
  const inline = 'ai = { model = "a", max_retries = 1 }';
  expect(() => editConfig(inline, { 'ai.model': undefined }, 'ghost.toml')).toThrow('edit the file by hand');
});

test('the example and the manual hold every key, and the example shows the defaults', () => {
  const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  const example = read('ghost.toml.example');
  expect(parseConfig(example, 'example')).toEqual({ config: configSchema.parse({}), warnings: [] });
  const { config } = parseConfig(example.replace(/^# (\w+ = |\[\[)/gm, '$1'), 'example');
  const { patterns, services, triggers, ...sections } = configSchema.shape;
  for (const key of Object.keys(patterns.unwrap().element.shape))
    expect(read('docs/conventions.md')).toMatch(new RegExp(`^${key} = `, 'm'));
  for (const key of Object.keys(services.unwrap().element.shape))
    expect(read('docs/services.md')).toContain(`| \`${key}\``);
  for (const key of Object.keys(triggers.unwrap().element.shape))
    expect(read('docs/test-map.md')).toMatch(new RegExp(`^${key} = `, 'm'));
  for (const [section, schema] of Object.entries(sections)) {
    for (const key of Object.keys(schema.unwrap().shape)) {
      expect(config[section]).toHaveProperty(key);
      expect(read('docs/configuration.md')).toContain(`\`${section}.${key}\``);
    }
  }
});
