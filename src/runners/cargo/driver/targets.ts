import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Module, modulesOf } from '../../../languages/rust/crate/tree.js';
import { follow } from '../../driver/follow.js';
import { jsonIn, type Target } from './cargo.js';

/** One target of the package that `cargo test` builds. */
export interface Crate {
  name: string;
  root: string;
  kind: 'lib' | 'bin' | 'test' | 'example' | 'bench';
  hasTests: boolean;
  hasDocTests: boolean;
  modules: Module[];
}

interface Metadata {
  workspace_root: string;
  packages: { manifest_path: string; targets: Target[]; features: Record<string, string[]> }[];
}

const kinds = ['bin', 'test', 'example', 'bench'] as const;

/** Of the package in the working folder. Gives what cargo printed if it cannot read it. */
export async function readCrates(cargo: string): Promise<{ workspace: string; crates: Crate[] } | string> {
  const lines: string[] = [];
  const flags = ['metadata', '--no-deps', '--offline', '--format-version=1'];
  await follow(cargo, flags, { onLine: (line) => lines.push(line) });
  const [metadata] = lines.flatMap((line) => jsonIn<Metadata>(line, '{"packages":') ?? []);
  if (!metadata) return lines.join('\n');
  const own = metadata.packages.find(({ manifest_path }) => dirname(manifest_path) === realpathSync('.'));
  const enabled = new Set(['default']);
  for (const feature of enabled)
    for (const other of own?.features[feature] ?? []) enabled.add(other).add(other.split('/')[0] ?? '');
  const crates = (own?.targets ?? [])
    .filter(({ kind }) => !kind.includes('custom-build'))
    .filter((target) => (target['required-features'] ?? []).every((feature) => enabled.has(feature)))
    .map(
      ({ name, kind, src_path, test, doctest }): Crate => ({
        name,
        root: resolve(src_path),
        kind: kinds.find((one) => kind.includes(one)) ?? 'lib',
        hasTests: test,
        hasDocTests: doctest,
        modules: modulesOf(resolve(src_path)),
      }),
    );
  return { workspace: metadata.workspace_root, crates };
}

export const holds = ({ modules }: Crate, file: string): boolean => modules.some((one) => one.file === file);

export const selectorOf = ({ kind, name }: Crate): string => (kind === 'lib' ? '--lib' : `--${kind}=${name}`);

/** Where the test with this full name is written. */
export function locate(
  { modules }: Crate,
  fullName: string,
): { file: string; name: string; suite: string[] } {
  const parts = fullName.split('::');
  const plain = (name = '') => name.replace(/^r#/, '');
  const around = modules.filter(
    ({ path }) => path.length < parts.length && path.every((part, at) => plain(part) === plain(parts[at])),
  );
  // Two files can be the same module, each on its own system.
  const declares = ({ items, path }: Module) => Number(items.some(({ name }) => name === parts[path.length]));
  const [module] = around.sort((a, b) => b.path.length - a.path.length || declares(b) - declares(a));
  const { file = '', path = [], inline = [] } = module ?? {};
  return { file, name: parts.at(-1) ?? '', suite: parts.slice(path.length - inline.length, -1) };
}
