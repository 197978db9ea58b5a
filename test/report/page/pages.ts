import { openIndex } from '../../../src/analyse/code-index.js';
import { buildPage } from '../../../src/report/page/build-page.js';
import { projectOf } from '../../support/folder.js';

export const findingIn = (file, symbol, rest = {}) => ({
  id: 'a1b2c3',
  verdict: 'bug',
  file,
  symbol,
  line: 1,
  summary: 'It fails',
  evidence: [],
  failingTests: [],
  ...rest,
});

/** Each symbol has four branches, and misses those whose texts are given. */
export const surveyed = (file, symbols) => ({
  file,
  hash: '',
  source: 'run',
  churn: 0,
  pragmas: [],
  symbols: Object.entries(symbols).map(([name, missed], at) => ({
    name,
    line: at + 1,
    total: 4,
    callers: 0,
    missed: missed.map((text, id) => ({ id, line: at + 1, text })),
  })),
});

const digestOf = ({ files = [], findings = [], entries = [], notes = [], shards } = {}) => ({
  survey: { files, notes, stamp: '' },
  trend: { entries, drop: 0, refused: false },
  findings,
  shards,
});

/** The page of a project that holds these files. `prepare` may add to its state first. */
export async function pageFor(files, known, { config, prepare } = {}) {
  const project = projectOf(files, config);
  await prepare?.(project);
  const index = known?.shards ? undefined : await openIndex(project);
  return buildPage(project, digestOf(known), index);
}
