import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readVersions } from '../../src/judge/baseline/versions.js';
import { loadProject } from '../../src/languages/open-project.js';
import { runCheckLane } from '../../src/pipeline/check/check-lane.js';
import { openSession } from '../../src/pipeline/session.js';
import { selectTests } from '../../src/select/select-tests.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

/** A committed project whose tests have all run once. Each question opens a new session, as a restart does. */
export async function openMapped(files, prepare = (_root) => {}) {
  const root = createFolder({ '.gitignore': 'node_modules\n.venv\n', ...files });
  prepare(root);
  await commitAll(root);
  const events = [];
  const open = async () =>
    openSession({ project: await loadProject(root), emit: (event) => events.push(event), sandbox: true });
  const toChanged = ({ index }, paths) => new Map(paths.map((path) => [path, index.graph.dependents(path)]));

  async function check(paths, options = {}) {
    const session = await open();
    const changed = toChanged(session, paths ?? session.index.graph.files().map(({ path }) => path));
    events.length = 0;
    const request = { changed, occasion: 'check', named: () => true, isWhole: !paths, ...options };
    return { ...(await runCheckLane(session, request)), events: [...events] };
  }

  /** The names of the single tests that would run, and the paths of the files that would run whole. */
  async function select(path, failures = []) {
    const session = await open();
    const request = {
      changed: toChanged(session, [path]),
      occasion: 'save',
      readVersions: (paths) => readVersions(root, session.index, paths),
    };
    const { files, only } = await selectTests(session, request, failures);
    const whole = files.filter((file) => file !== 'conftest.py' && !only.some((test) => test.file === file));
    return [...whole, ...only.map(({ name }) => name)].sort();
  }

  const first = await check();
  return {
    root,
    first,
    check,
    select,
    /** Replaces text in the committed file, and undoes any earlier edit of it. */
    edit(path, from, to) {
      if (!files[path].includes(from)) throw new Error(`${path} has no ${from}`);
      writeFiles(root, { [path]: files[path].replace(from, to) });
    },
    write: (path, text) => writeFiles(root, { [path]: text }),
    read: (path) => readFileSync(join(root, path), 'utf8'),
  };
}
