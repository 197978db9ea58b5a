import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { fetchPackage, type Package } from '../packages.js';

export interface Subject extends Package {
  /** Patterns for the files that are measured. */
  source: string[];
  /** A folder of compiled files that is measured as `lib`, because vitest cannot load the source. */
  compiled?: string;
  /** How many of them, evenly spaced. */
  sample?: number;
}

export const subjects: Subject[] = [
  { registry: 'npm', name: 'complex.js@2.1.1', source: ['complex.js'] },
  { registry: 'npm', name: 'simple-statistics@7.7.6', source: ['src/*.js'] },
  { registry: 'npm', name: 'quill-delta@5.0.0', source: ['lib/*.js'], compiled: 'dist' },
  {
    registry: 'npm',
    name: 'pull-stream@3.6.14',
    source: ['{index,pull}.js', '{sinks,sources,throughs,util}/*.js'],
  },
  { registry: 'npm', name: 'jsonfile@6.1.0', source: ['{index,utils}.js'] },
  { registry: 'npm', name: 'q@1.5.1', source: ['{q,queue}.js'] },
  { registry: 'pypi', name: 'python-string-utils==1.0.0', source: ['string_utils/*.py'] },
  { registry: 'pypi', name: 'humanize==4.17.0', source: ['humanize/*.py'] },
  { registry: 'pypi', name: 'toolz==1.2.0', source: ['toolz/*.py'] },
  { registry: 'pypi', name: 'semver==3.1.1', source: ['semver/*.py'] },
  { registry: 'pypi', name: 'algorithms==1.0.1', source: ['algorithms/**/*.py'], sample: 40 },
];

const isTestOrBundle = picomatch([
  '{test,tests,dist,examples,benchmarks,bin}',
  '**/tests',
  '*.min.js',
  '**/*.{d.ts,map}',
]);

/** The package without its own tests and bundles, and the files to measure. A Python module counts if it defines a function. */
export async function prepare(subject: Subject): Promise<{ root: string; files: string[] }> {
  const root = await fetchPackage(subject);
  if (subject.compiled) {
    renameSync(join(root, subject.compiled), join(root, 'lib'));
    rmSync(join(root, 'src'), { recursive: true });
    for (const path of readdirSync(join(root, 'lib')).map((name) => join(root, 'lib', name)))
      writeFileSync(path, readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, ''));
  }
  const paths = () => readdirSync(root, { recursive: true, encoding: 'utf8' }).sort();
  for (const path of paths().filter((one) => isTestOrBundle(one) && !one.startsWith('node_modules')))
    rmSync(join(root, path), { recursive: true, force: true });
  const isModule = (path: string) =>
    !path.includes('/__') && /^\s*def /m.test(readFileSync(join(root, path), 'utf8'));
  const all = paths().filter(
    (path) => picomatch.isMatch(path, subject.source) && (subject.registry === 'npm' || isModule(path)),
  );
  const { sample = all.length } = subject;
  return {
    root,
    files: Array.from({ length: sample }, (_, at) => all[Math.floor((at * all.length) / sample)] as string),
  };
}
