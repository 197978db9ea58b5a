import { expect } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { runOwnTests, runtimeTest, runtimeVariables } from '../support/runtimes.js';

/** `escaped` is the body of a function of `text` that only the runtime can run. */
const label = (limits, escaped) => `import { widest } from '${limits}';

/**
 * Never gives more than \`widest\` characters of the text.
 * @example label('a<b') // => 'a&lt;b'
 */
export function label(text: string): string {
  if (text.length > widest) return escaped(text.slice(0, widest));
  return escaped(text);
}

function escaped(text: string): string {
  return ${escaped};
}
`;

const stories = {
  bun: {
    files: { 'package.json': '{ "name": "labels", "scripts": { "test": "bun test" } }' },
    source: label('./limits', 'Bun.escapeHTML(text)'),
    reply: (text) => `import { describe, expect, it } from 'bun:test';
import { label } from './label';
describe('label', () => {
  it('cuts a long text', () => {
    expect(label(${text})).toBe('abcde');
  });
});`,
    style: /import \{ expect, test \} from 'bun:test';/,
    kept: /ghost: label, inferred.*\ntest\('label cuts a long text'/,
  },
  deno: {
    files: { 'deno.jsonc': '{\n  // Only Deno knows this name.\n  "imports": { "@/": "./src/" },\n}' },
    source: label('@/limits.ts', "Deno.build.os && text.replaceAll('<', '&lt;')"),
    reply: (text) => `import { assertEquals } from 'jsr:@std/assert';
import { label } from './label.ts';
Deno.test({
  name: 'label cuts a long text',
  fn() {
    assertEquals(label(${text}), 'abcde');
  },
});`,
    style: /import assert from "node:assert\/strict";\nimport \{ label \} from "\.\/label\.ts";/,
    kept: /ghost: label, inferred.*\nDeno\.test\("label cuts a long text"/,
  },
};

for (const [runtime, { files, source, reply, style, kept }] of Object.entries(stories)) {
  runtimeTest(
    `under ${runtime} test, heals and keeps a model's test, and finds a breaking save`,
    async () => {
      const server = await startModelServer(({ system }) => {
        if (/fix one/.test(system)) return `\`\`\`ts\n${reply("'abcdefgh'")}\n\`\`\``;
        return /write unit tests/.test(system) ? `\`\`\`ts\n${reply('lnog')}\n\`\`\`` : 'I cannot help.';
      });
      const ai = `[ai]\nprovider = "custom"\nmodel = "test-model"\nbase_url = "${server.baseUrl}"\nrate_limit_rpm = 6000\n`;
      const project = await createProject({
        ...files,
        'ghost.toml': ai,
        'src/label.ts': source,
        'src/limits.ts': 'export const widest = 5;\n',
      });
      const env = runtimeVariables();

      const generated = await project.run(['generate', 'src/label.ts'], { env });
      expect([generated.code, eventsOf(generated, 'finding')]).toEqual([0, []]);
      const [{ testFile, healed }] = eventsOf(generated, 'tests');
      expect([testFile, healed]).toEqual(['src/label.ghost.test.ts', 1]);
      const written = project.read(testFile);
      for (const part of [style, kept, /ghost: label, stated/]) expect(written).toMatch(part);
      expect((await runOwnTests(project, runtime)).all).toMatch(/label cuts a long text/);

      const ghost = await project.watch({ env });
      await project.save('src/limits.ts', 'export const widest = 2;\n');
      expect(await ghost.next('finding', ({ verdict }) => verdict === 'bug')).toMatchObject({
        summary: expect.stringContaining('a&lt;b'),
      });
      expect(project.read(testFile)).toBe(written);
    },
  );
}

runtimeTest('under bun, a new hang inside a group is a bug', async () => {
  const project = await createProject({
    ...stories.bun.files,
    'ghost.toml': '[tests]\ntimeout_seconds = 2\n',
    'same.ts': 'export function same(n: number) {\n  return n;\n}\n',
    'same.test.ts': `import { describe, expect, test } from 'bun:test';
import { same } from './same';
describe('same', () => test('keeps', () => expect(same(7)).toBe(7)));
`,
  });
  const check = () => project.run(['check', 'same.test.ts', 'same.ts'], { env: runtimeVariables() });
  await check();
  await project.save('same.ts', 'export function same(n: number) {\n  for (;;) n++;\n}\n');
  expect(eventsOf(await check(), 'finding')).toMatchObject([{ verdict: 'bug', symbol: 'same' }]);
});
