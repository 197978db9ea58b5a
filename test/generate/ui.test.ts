import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createUiGenerator } from '../../src/generate/ui/index.js';
import { openContext, openTarget } from '../../src/pipeline/open-context.js';
import { ghostRoot } from '../../src/project/shipped.js';
import { chooseSandbox } from '../../src/sandbox/choose.js';
import { sessionOf } from '../support/context.js';
import { expectToPass } from '../support/target.js';

const config = (setupFiles) =>
  `export default { esbuild: { jsx: 'automatic' }, test: { environment: 'jsdom', setupFiles: ${JSON.stringify(setupFiles)} } };`;

/** Proposes tests for the first file, and runs them all. Gives, by symbol, their code by name or the reason for none. */
async function propose(packages, files, setupFiles = [], sandbox = undefined) {
  const dependencies = Object.fromEntries(['vitest', ...packages].map((name) => [name, '*']));
  const manifest = JSON.stringify({ type: 'module', scripts: { test: 'vitest run' }, dependencies });
  const session = await sessionOf({
    ...files,
    'package.json': manifest,
    'vitest.config.js': config(setupFiles),
  });
  session.sandbox = sandbox ?? session.sandbox;
  symlinkSync(join(ghostRoot, '.cache/ui/node_modules'), join(session.project.root, 'node_modules'));
  const target = await openTarget(
    await openContext(session, session.index.graph.file(Object.keys(files)[0])),
  );
  onTestFinished(() => target.worker.close());

  const { symbols } = target.source;
  const generator = createUiGenerator({ target, symbols });
  const proposals = {};
  for (const symbol of symbols)
    for await (const proposal of generator.propose(symbol)) proposals[symbol.name] = proposal;
  await expectToPass(
    target,
    Object.values(proposals).filter(({ candidates }) => candidates),
  );
  const describe = ({ reason, candidates }) =>
    reason ?? Object.fromEntries(candidates.map(({ test }) => [test.name, test.code]));
  return Object.fromEntries(Object.entries(proposals).map(([name, proposal]) => [name, describe(proposal)]));
}

const react = ['react', '@testing-library/react'];

test('hooks are acted on, and components are found by role, clicked, and given the provider of the project', async () => {
  const found = await propose(react, {
    'src/session.jsx': `import { createContext, useContext, useState } from 'react';
export const Session = createContext(null);
export function useSwitch() {
  const [isOn, setOn] = useState(false);
  return { isOn, turnOn: () => setOn(true), turnOff: () => setOn(false) };
}
export function useName() {
  return useContext(Session).name;
}
export function Greeting() {
  return <p>Hello {useName()}</p>;
}
export function Tag({ label, onRemove }) {
  return <button onClick={() => onRemove(label)}>Remove {label}</button>;
}
export function Stars({ isFull }) {
  return <p><b>star</b>{isFull && <b>star</b>}</p>;
}
export function Spacer() {
  return useName() && <div />;
}
export function Broken() {
  throw new Error('no theme');
  return <p />;
}
`,
    'src/render.jsx': `import { render } from '@testing-library/react';
import { Session } from './session.jsx';
export const renderPage = (page) =>
  render(<Session.Provider value={{ name: 'Grace' }}><h1>Shop</h1>{page}</Session.Provider>);
`,
  });
  expect(found.useSwitch['useSwitch sets isOn to false on turnOff after turnOn']).toContain(
    'result.current.turnOff();\n  });\n  expect(result.current.isOn).toBe(false);',
  );
  expect(found.useName['useName gives "Grace"']).toContain('renderPage(<Consumer />);');
  expect(found.Greeting).toEqual({
    'Greeting shows "Hello Grace"': expect.stringContaining('renderPage(<Greeting />);'),
  });
  expect(found.Tag['Tag calls onRemove when Remove Name is clicked']).toContain(
    "expect(onRemove).toHaveBeenCalledWith('Name');",
  );
  // A second star makes the text ambiguous, and not absent.
  expect(Object.keys(found.Stars)).toEqual(['Stars shows "star"']);
  // The heading is the helper's, so a test of it would pass whatever the component gave.
  expect(found.Spacer).toMatch(/^it shows no role, text or value/);
  expect(found.Broken).toMatch(/^it cannot be mounted \(Error: no theme\)/);
});

test("a query is answered on the project's msw server, and a Zustand store is put back", async () => {
  const found = await propose(
    [...react, 'msw', 'zustand', '@tanstack/react-query'],
    {
      'src/notes.ts': `import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { create } from 'zustand';
interface Note { title: string }
const address = 'http://localhost/notes';
const listNotes = async (): Promise<Note[]> => (await fetch(address)).json();
const addNote = async (note: Note): Promise<Note> =>
  (await fetch(address, { method: 'POST', body: JSON.stringify(note) })).json();
export const useNotes = () => useQuery({ queryKey: ['notes'], queryFn: listNotes });
export function useAddNote() {
  const client = useQueryClient();
  return useMutation({ mutationFn: addNote, onSuccess: () => client.invalidateQueries({ queryKey: ['notes'] }) });
}
interface Drafts { drafts: (Note & { id: number })[]; keep(note: Note): void }
export const useDrafts = create<Drafts>()((set) => ({
  drafts: [],
  keep: (note) => set(({ drafts }) => ({ drafts: [...drafts, { ...note, id: Math.random() }] })),
}));
`,
      'test/server.ts': "import { setupServer } from 'msw/node';\nexport const server = setupServer();\n",
      'test/setup.ts': `import { afterAll, beforeAll } from 'vitest';
import { server } from './server';
beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => server.close());
`,
    },
    ['test/setup.ts'],
  );
  const loads = found.useNotes['useNotes loads data from /notes'];
  expect(loads).toContain("server.use(http.get('*/notes', () => HttpResponse.json(body)));");
  expect(loads).toContain('expect(result.current.data).toEqual(body)');
  // This set-up takes no handler away.
  expect(loads).toContain('onTestFinished(() => server.resetHandlers());');
  const sends = found.useAddNote['useAddNote sends POST /notes'];
  expect(sends).toContain("expect(received).toHaveBeenCalledWith({ title: 'Hello World' })");
  expect(sends).toContain("expect(invalidateQueries).toHaveBeenCalledWith({ queryKey: ['notes'] })");
  const keeps = found.useDrafts['useDrafts updates drafts on keep'];
  expect(keeps).toContain('onTestFinished(() => useDrafts.setState(firstState, true));');
  expect(keeps).toContain("expect(useDrafts.getState().drafts).toMatchObject([{ title: 'Hello World' }]);");
});

test('a composable gets its refs and an answer to its request, and a Pinia store is changed by its actions', async () => {
  const found = await propose(['vue', 'pinia'], {
    'src/shop.ts': `import { defineStore } from 'pinia';
import { type ComputedRef, onMounted, ref } from 'vue';
export function useTags(shopId: ComputedRef<string>) {
  const tags = ref<string[]>([]);
  onMounted(async () => {
    const data = await (await fetch('/shops/' + shopId.value + '/tags')).json();
    tags.value = data.tags;
  });
  return { tags };
}
export const useTheme = defineStore('theme', () => {
  const isDark = ref(localStorage.getItem('dark') !== null);
  function darken() {
    localStorage.setItem('dark', 'yes');
    isDark.value = true;
  }
  return { isDark, darken };
});
export const useCart = defineStore('cart', {
  state: () => ({ count: 0 }),
  actions: {
    add(amount: number) {
      this.count += amount;
    },
  },
});
`,
  });
  expect(found.useTags['useTags loads tags from /shops/42/tags']).toContain(
    'await vi.waitFor(() => expect(result.tags.value).toEqual(body.tags));',
  );
  expect(found.useTheme['useTheme sets isDark to true on darken']).toContain(
    'onTestFinished(() => localStorage.clear());',
  );
  expect(found.useCart['useCart sets count to 20 on add']).toContain(
    'store.add(20);\n  expect(store.count).toBe(20);',
  );
});

test('with no sandbox nothing is mounted, since nothing would stop a request', async () => {
  const files = {
    'src/users.js': 'export const useUsers = (client) => ({ remove: (id) => client.delete(id) });\n',
  };
  const found = await propose(react, files, [], await chooseSandbox({ optOut: true }));
  expect(found.useUsers).toMatch(/^with no sandbox/);
});
