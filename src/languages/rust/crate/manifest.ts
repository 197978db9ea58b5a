// Reads Cargo.toml.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { asStrings, asTable, pickValue, readToml } from '../../parsed-data.js';
import { joinPath, listAncestors } from '../../paths.js';

/** What Ghost needs of a package's Cargo.toml before cargo runs. Paths are the project's. */
export interface CargoManifest {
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

const toIdentifier = (name: string): string => name.replaceAll('-', '_');

export function readManifest(root: string, dir: string): CargoManifest | undefined {
  const manifest = readToml(root, dir, 'Cargo.toml');
  const [name] = asStrings(pickValue(manifest, 'package', 'name'));
  if (!name) return undefined;
  const own = asTable(manifest.package);
  const lib = asTable(manifest.lib);
  const [top = dir, workspace] =
    listAncestors(dir)
      .map((folder) => [folder, readToml(root, folder, 'Cargo.toml').workspace] as const)
      .find(([, table]) => table) ?? [];
  const written = pickValue(own.edition, 'workspace')
    ? pickValue(workspace, 'package', 'edition')
    : own.edition;
  const edition = /^\d{4}$/.exec(String(written))?.[0] ?? '2015';
  const library = joinPath(dir, asStrings(lib.path)[0] ?? 'src/lib.rs');
  const lints = pickValue(manifest.lints, 'workspace') ? pickValue(workspace, 'lints') : manifest.lints;
  const types = asStrings(lib['crate-type'] ?? 'lib');
  const dependencies = [manifest, ...Object.values(asTable(manifest.target))]
    .flatMap((table) => ['', 'dev-', 'build-'].map((kind) => pickValue(table, `${kind}dependencies`)))
    .flatMap((table) => Object.entries(asTable(table)))
    .map(([key, value]): [string, string | undefined] => {
      const inherits = pickValue(value, 'workspace');
      const [path] = asStrings(
        pickValue(inherits ? pickValue(workspace, 'dependencies', key) : value, 'path'),
      );
      return [toIdentifier(key), path && joinPath(inherits ? top : dir, path)];
    });
  return {
    crate: toIdentifier(asStrings(lib.name)[0] ?? name),
    library: existsSync(join(root, library)) ? library : undefined,
    isLinkable: !lib['proc-macro'] && types.some((type) => /^(r|dy)?lib$/.test(type)),
    edition,
    findsTests: Boolean(own.autotests ?? (edition !== '2015' || !manifest.test)),
    wantsDocs: ['missing_docs', 'missing-docs'].some((lint) => pickValue(lints, 'rust', lint)),
    dependencies: new Map(dependencies),
    ownHarnesses: [manifest.test, manifest.bin, manifest.example, manifest.bench, { name, ...lib }]
      .flat()
      .filter((target) => pickValue(target, 'harness') === false)
      .flatMap((target) => asStrings(pickValue(target, 'name')))
      .map(toIdentifier),
  };
}
