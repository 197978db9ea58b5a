// Joins the atlas's entries into a graph that can be walked.

import type { Atlas, AtlasEntry, Link } from '../atlas.js';

/** An entry of the atlas, joined to its file and its neighbours. */
export interface AtlasItem extends Omit<AtlasEntry, 'file'> {
  id: number;
  path: string;
  isTest: boolean;
  users: Neighbour[];
  used: Neighbour[];
}

export interface Neighbour {
  item: AtlasItem;
  kind: Link[2];
  /** For a test that does not name the symbol itself: the user of the symbol that it leads to. */
  through?: AtlasItem;
}

export function buildItems({ files, entries, links = [] }: Atlas): AtlasItem[] {
  const items = entries.map(
    ({ file, ...entry }, id): AtlasItem => ({
      ...entry,
      id,
      path: files[file]?.path ?? '',
      isTest: files[file]?.test === true,
      users: [],
      used: [],
    }),
  );
  for (const [from, to, kind] of links) {
    const user = items[from];
    const used = items[to];
    if (!user || !used) continue;
    user.used.push({ item: used, kind });
    used.users.push({ item: user, kind });
  }
  return items;
}

/** The tests that lead to it at any distance, nearest first. */
export function findTests(start: AtlasItem): Neighbour[] {
  const tests: Neighbour[] = [];
  const ways = new Map<AtlasItem, AtlasItem | undefined>([[start, undefined]]);
  for (const [reached, through] of ways) {
    for (const { item, kind } of reached.users) {
      if (ways.has(item)) continue;
      // What other test code calls is no test itself.
      if (item.isTest && item.users.length === 0)
        tests.push({ item, kind: through ? 'uses' : kind, through });
      ways.set(item, through ?? item);
    }
  }
  return tests;
}

export const itemTitle = ({ name, path }: AtlasItem): string => name || path.slice(path.lastIndexOf('/') + 1);

export const itemLocation = ({ name, path, line }: AtlasItem): string => (name ? `${path}:${line}` : path);
