import { dirname, resolve } from 'node:path';
import { stringify } from 'smol-toml';
import { stringsOf, tableOf } from '../../languages/parsed-data.js';
import { readToml } from '../../languages/rust/crate/manifest.js';

const places = ['directory', 'local-registry'];
const kept = ['index', 'protocol', 'registry', 'replace-with', 'git', 'branch', 'tag', 'rev', ...places];

/** What the user's configuration says of where crates come from, which also names their caches. It can hold tokens too. */
export function userSources(home: string): { configuration: string; folders: string[] } {
  const all = { ...readToml(home, 'config.toml'), ...readToml(home, 'config') };
  const folders: string[] = [];
  const cleaned = (table: unknown) =>
    Object.fromEntries(
      kept.flatMap((key) =>
        stringsOf(tableOf(table)[key])
          .filter((value) => !/^[\w+]*https?:\/\/[^/]*@/.test(value))
          .map((value) => {
            if (!places.includes(key)) return [key, value];
            folders.push(resolve(dirname(home), value));
            return [key, folders.at(-1)];
          }),
      ),
    );
  const section = (name: string) =>
    Object.fromEntries(Object.entries(tableOf(all[name])).map(([key, table]) => [key, cleaned(table)]));
  return {
    configuration: stringify({ source: section('source'), registries: section('registries') }),
    folders,
  };
}
