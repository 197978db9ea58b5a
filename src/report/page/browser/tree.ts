// The tree of folders, files and symbols behind the treemap.

import type { AtlasItem } from './items.js';

/** A folder, a file or a symbol, with the sums of what is in it. */
export interface Region {
  name: string;
  parent?: Region;
  children: Region[];
  item?: AtlasItem;
  isBundle?: true;
  total: number;
  missed: number;
  risk: number;
  findings: number;
}

export function buildTree(name: string, items: AtlasItem[]): Region {
  const root = createRegion(name);
  const byPath = new Map<string, Region>();
  const findRegion = (path: string): Region => {
    const cut = path.lastIndexOf('/');
    const region =
      byPath.get(path) ?? createRegion(path.slice(cut + 1), cut < 0 ? root : findRegion(path.slice(0, cut)));
    byPath.set(path, region);
    return region;
  };
  for (const item of items) {
    const { coverage } = item;
    if (!coverage) continue;
    const leaf = Object.assign(createRegion(item.name, findRegion(item.path)), { item });
    for (const region of listLineage(leaf)) {
      region.total += coverage.total;
      region.missed += coverage.missed.length;
      region.risk += coverage.risk;
      region.findings += item.verdict ? 1 : 0;
    }
  }
  joinChains(root);
  return root;
}

function createRegion(name: string, parent?: Region): Region {
  const region = { name, parent, children: [], total: 0, missed: 0, risk: 0, findings: 0 };
  parent?.children.push(region);
  return region;
}

/** `src/main/java` is one step, not three. */
function joinChains(region: Region): void {
  for (let [only, other] = region.children; only && !other && !only.item; [only, other] = region.children) {
    region.name += `/${only.name}`;
    region.children = only.children;
  }
  for (const child of region.children) {
    child.parent = region;
    joinChains(child);
  }
}

/** From the root down to it. */
export function listLineage(region: Region): Region[] {
  return region.parent ? [...listLineage(region.parent), region] : [region];
}

export function listLeaves(region: Region): Region[] {
  return region.item ? [region] : region.children.flatMap(listLeaves);
}

/** Several small regions as one, which opens like a folder. */
export function bundleRegions(children: Region[], parent: Region, name: string): Region {
  const sum = (key: 'total' | 'missed' | 'risk' | 'findings') =>
    children.reduce((all, one) => all + one[key], 0);
  return {
    name,
    parent,
    children,
    isBundle: true,
    total: sum('total'),
    missed: sum('missed'),
    risk: sum('risk'),
    findings: sum('findings'),
  };
}
