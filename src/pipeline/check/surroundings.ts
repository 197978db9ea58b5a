import type { CodeIndex } from '../../analyse/code-index.js';
import { isData, type Past, readPast } from '../../judge/past.js';
import { readerOf } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { isGlue, isNamedAsTest } from '../../project/file-kinds.js';
import { differingFrom } from '../../project/since.js';
import { beyondTheGraph } from '../../select/beyond-the-graph.js';
import { namedIn } from '../../select/named-in.js';
import type { Session } from '../session.js';
import type { CheckRequest } from './request.js';

const mostFiles = 200;

/** `@pytest.fixture` or `def pytest_configure`: such a module serves the tests as a conftest.py does. */
const pytestPlugin = /^@(?:pytest\w*\.)?fixture\b|^def pytest_/m;

/** The earlier versions of what can fail a test and is not the source that it loads: of data, of helpers and set-up files, of other code, and of settings. */
export async function readSurroundings(
  { project: { root }, index }: Session,
  { changed, since, occasion }: CheckRequest,
  testFiles: string[],
): Promise<Past[]> {
  const { graph } = index;
  const loaded = new Set(testFiles.flatMap((file) => [file, ...graph.dependencies(file)]));
  const uncommitted = await differingFrom(root, since ?? 'HEAD');
  const data = uncommitted.filter((file) => !readerOf(file)).slice(0, mostFiles);
  // Each earlier state costs a run, and at a save most failures are of work in progress.
  const near = occasion === 'save' ? [...loaded].flatMap((file) => namedIn(index, file, data)) : uncommitted;
  const edited = [...new Set([...changed.keys(), ...near])].filter(
    (file) => !testFiles.includes(file) && !isSetting(file) && (graph.file(file) || !readerOf(file)),
  );
  const isPlugin = (file: string) => pytestPlugin.test(index.text(file) ?? '');
  // What a test imports, such as its table of cases, is part of it, and may be written before the code.
  const helpers = edited.filter(
    (file) => loaded.has(file) && graph.file(file)?.test && (since || isGlue(file) || isPlugin(file)),
  );
  const others = beyondTheGraph(index, edited).filter((file) => !loaded.has(file));
  const past = await readPast(root, index, [...helpers, ...others].slice(0, mostFiles), since);
  const code = [...past].filter(([, version]) => !isData(version));
  const isOtherCode = (file: string) =>
    graph.file(file) && !loaded.has(file) && !others.includes(file) && !isTestFile(file);
  const isTestFile = (file: string) => graph.file(file)?.test && isNamedAsTest(file);
  // A computed import can lead anywhere, and at a save the file that was saved has been tried already.
  const otherCode = occasion === 'save' ? [] : [...new Set([...uncommitted, ...edited])].filter(isOtherCode);
  const settings = (occasion === 'save' ? [] : uncommitted).filter(isSetting);
  const unlinked = async (files: string[]): Promise<Past> => {
    const versions = await readPast(root, index, files.slice(0, mostFiles), since);
    return new Map([...versions].map(([file, version]) => [file, { ...version, isUnlinked: true }]));
  };
  return [
    new Map([...past].filter(([, version]) => isData(version))),
    new Map(code.map(([file, version]) => [file, { ...version, isUnlinked: others.includes(file) }])),
    await unlinked(otherCode),
    await unlinked(settings),
  ];
}

/** The part of the past that can matter to one test file. If its code names some of the changed data, the rest does not. */
export function pastOf(index: CodeIndex, past: Past, testFile: string): Past {
  // A README's doctests are in no graph, and may load anything.
  if (!index.graph.file(testFile)) return past;
  const used = new Set([testFile, ...index.graph.dependencies(testFile)]);
  const data = [...past].flatMap(([file, version]) => (version.differs && isData(version) ? file : []));
  const named = data.length > 1 ? [...used].flatMap((file) => namedIn(index, file, data)) : [];
  const isOthers = (file: string) => named.length > 0 && data.includes(file) && !named.includes(file);
  return new Map(
    [...past].filter(
      ([file, { isUnlinked }]) => used.has(file) || isUnlinked || !(index.graph.file(file) || isOthers(file)),
    ),
  );
}
