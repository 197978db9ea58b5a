// Reads Cargo.toml.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { readText } from '../../package-files.js';
import { stringsOf, tableOf, valueAt } from '../../parsed-data.js';
import { joinPath, upwardFrom } from '../../paths.js';

/** What Ghost needs of a package's Cargo.toml before cargo runs. Paths are the project's. */
export interface Manifest {
  /** As code names the library. */
  crate: string;
  library?: string;
  /** Whether a test can link the library, as it cannot a `cdylib` or a macro's functions. */
  isLinkable: boolean;
  edition: string;
  /** Whether cargo takes a new file in tests/ by itself. */
  findsTests: boolean;
  /** Its `[lints]` ask every crate for docs, a test's too. */
  wantsDocs: boolean;
  /** By the names that code uses, each with its folder if it has a `path`. */
  dependencies: Map<string, string | undefined>;
  /** The targets that have a `main` in place of the test harness. */
  ownHarnesses: string[];
}

export function readToml(...parts: string[]): Record<string, unknown> {
  try {
    return parse(readText(...parts) ?? '');
  } catch {
    // Cargo says what is wrong with it, when tests run.
    return {};
  }
}

const toIdentifier = (name: string): string => name.replaceAll('-', '_');

export function readManifest(root: string, dir: string): Manifest | undefined {
  const manifest = readToml(root, dir, 'Cargo.toml');
  const [name] = stringsOf(valueAt(manifest, 'package', 'name'));
  if (!name) return undefined;
  const own = tableOf(manifest.package);
  const lib = tableOf(manifest.lib);
  const [top = dir, workspace] =
    upwardFrom(dir)
      .map((folder) => [folder, readToml(root, folder, 'Cargo.toml').workspace] as const)
      .find(([, table]) => table) ?? [];
  const written = valueAt(own.edition, 'workspace') ? valueAt(workspace, 'package', 'edition') : own.edition;
  const edition = /^\d{4}$/.exec(String(written))?.[0] ?? '2015';
  const library = joinPath(dir, stringsOf(lib.path)[0] ?? 'src/lib.rs');
  const lints = valueAt(manifest.lints, 'workspace') ? valueAt(workspace, 'lints') : manifest.lints;
  const types = stringsOf(lib['crate-type'] ?? 'lib');
  const dependencies = [manifest, ...Object.values(tableOf(manifest.target))]
    .flatMap((table) => ['', 'dev-', 'build-'].map((kind) => valueAt(table, `${kind}dependencies`)))
    .flatMap((table) => Object.entries(tableOf(table)))
    .map(([key, value]): [string, string | undefined] => {
      const inherits = valueAt(value, 'workspace');
      const [path] = stringsOf(valueAt(inherits ? valueAt(workspace, 'dependencies', key) : value, 'path'));
      return [toIdentifier(key), path && joinPath(inherits ? top : dir, path)];
    });
  return {
    crate: toIdentifier(stringsOf(lib.name)[0] ?? name),
    library: existsSync(join(root, library)) ? library : undefined,
    isLinkable: !lib['proc-macro'] && types.some((type) => /^(r|dy)?lib$/.test(type)),
    edition,
    findsTests: Boolean(own.autotests ?? (edition !== '2015' || !manifest.test)),
    wantsDocs: ['missing_docs', 'missing-docs'].some((lint) => valueAt(lints, 'rust', lint)),
    dependencies: new Map(dependencies),
    ownHarnesses: [manifest.test, manifest.bin, manifest.example, manifest.bench, { name, ...lib }]
      .flat()
      .filter((target) => valueAt(target, 'harness') === false)
      .flatMap((target) => stringsOf(valueAt(target, 'name')))
      .map(toIdentifier),
  };
}
