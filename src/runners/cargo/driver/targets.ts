// The crates of a package, and which files each holds.
import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { listModules, type RustModule } from '../../../languages/rust/crate/tree.js';
import { follow } from '../../driver/execute.js';
import { type CargoDetails, type CargoTarget, parseJsonTail } from './cargo.js';
import { chooseFeatures, type Features, type PackageFeatures } from './features.js';

/** One target of the package that `cargo test` builds. */
export interface Crate {
  name: string;
  root: string;
  kind: 'lib' | 'bin' | 'test' | 'example' | 'bench';
  hasTests: boolean;
  hasDocTests: boolean;
  requiredFeatures: string[];
  modules: RustModule[];
}

interface Metadata {
  workspace_root: string;
  packages: (PackageFeatures & { manifest_path: string; targets: CargoTarget[] })[];
}

export interface Package {
  workspace: string;
  features: Features;
  /** Also those that a missing feature keeps from being built. */
  crates: Crate[];
}

const kinds = ['bin', 'test', 'example', 'bench'] as const;

/** The one in the working folder. Gives what cargo printed if it cannot read it. */
export async function readPackage({ cargo, featureChoices }: CargoDetails): Promise<Package | string> {
  const lines: string[] = [];
  const flags = ['metadata', '--no-deps', '--offline', '--format-version=1'];
  await follow(cargo, flags, { onLine: (line) => lines.push(line) });
  const [metadata] = lines.flatMap((line) => parseJsonTail<Metadata>(line, '{"packages":') ?? []);
  if (!metadata) return lines.join('\n');
  const own = metadata.packages.find(({ manifest_path }) => dirname(manifest_path) === realpathSync('.'));
  const features = chooseFeatures(featureChoices, own ?? { name: '', features: {}, dependencies: [] });
  const crates = (own?.targets ?? [])
    .filter(({ kind }) => !kind.includes('custom-build'))
    .map(
      ({ name, kind, src_path, test, doctest, 'required-features': required = [] }): Crate => ({
        name,
        root: resolve(src_path),
        kind: kinds.find((one) => kind.includes(one)) ?? 'lib',
        hasTests: test,
        hasDocTests: doctest,
        requiredFeatures: required,
        modules: listModules(resolve(src_path)),
      }),
    );
  return { workspace: metadata.workspace_root, features, crates };
}

export const holds = ({ modules }: Crate, file: string): boolean => modules.some((one) => one.file === file);

export const toTargetFlag = ({ kind, name }: Crate): string =>
  kind === 'lib' ? '--lib' : `--${kind}=${name}`;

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
  const declares = ({ items, path }: RustModule) =>
    Number(items.some(({ name }) => name === parts[path.length]));
  const [module] = around.sort((a, b) => b.path.length - a.path.length || declares(b) - declares(a));
  const { file = '', path = [], inline = [] } = module ?? {};
  return { file, name: parts.at(-1) ?? '', suite: parts.slice(path.length - inline.length, -1) };
}
