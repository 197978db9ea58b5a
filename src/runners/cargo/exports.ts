// Follows `pub` and `pub use` to a library's public names.
import { expandPaths } from '../../languages/common/shape.js';
import type { RustItem } from '../../languages/rust/crate/items.js';
import { listModules, type RustModule } from '../../languages/rust/crate/tree.js';

/** A name in a module, and the item that it stands for in the end. */
interface Entry {
  name: string;
  item: RustItem;
  isPublic: boolean;
}

const known = new Map<string, Exports>();

/** Worked out again only after one of the library's files has changed. */
export function readExports(rootFile: string): Exports {
  const modules = listModules(rootFile);
  const old = known.get(rootFile);
  const isSame =
    old?.modules.length === modules.length &&
    modules.every(({ items }, at) => items === old.modules[at]?.items);
  const exports = old && isSame ? old : new Exports(modules);
  known.set(rootFile, exports);
  return exports;
}

/** What other crates can name in a library, and by which paths. */
export class Exports {
  /** Shortest first, without the crate's name. */
  readonly all: { path: string[]; item: RustItem }[] = [];
  private readonly entries = new Map<RustModule, Entry[]>();

  constructor(readonly modules: RustModule[]) {
    const built = modules.filter(({ isForTests }) => !isForTests);
    for (const module of built) {
      const own = module.items.filter(({ kind, isForTests }) => !isForTests && !/^(use|impl)$/.test(kind));
      this.entries.set(
        module,
        own.map((item) => ({ name: item.name, item, isPublic: item.isPublic })),
      );
    }
    // Imports can lead through each other in any order, and in circles.
    while (built.filter((module) => this.takeImports(module)).length > 0);
    const ahead = modules.slice(0, 1).map((module) => ({ module, path: [] as string[] }));
    for (const { module, path } of ahead)
      for (const { name, item } of this.listEntries(module).filter(({ isPublic }) => isPublic)) {
        this.all.push({ path: [...path, name], item });
        for (const inner of this.opened(item))
          if (!ahead.some((one) => one.module === inner))
            ahead.push({ module: inner, path: [...path, name] });
      }
  }

  /** The shortest public path of what `written` means in this module. */
  findPublicPath(module: RustModule, written: string[]): string[] | undefined {
    const items = this.find(module, written).map(({ item }) => item);
    return this.all.find(({ item }) => items.includes(item) && item.kind !== 'mod')?.path;
  }

  /** Whether it is the crate's own. */
  declares(module: RustModule, written: string[]): boolean {
    return this.find(module, written).length > 0;
  }

  /** True if it added any. */
  private takeImports(module: RustModule): boolean {
    const entries = this.listEntries(module);
    const before = entries.length;
    for (const { head, isPublic } of module.items.filter((one) => one.kind === 'use' && !one.isForTests))
      for (const { parts, alias } of expandPaths(head.slice('use'.length), /::/)) {
        const isGlob = parts.at(-1) === '*';
        const path = isGlob || parts.at(-1) === 'self' ? parts.slice(0, -1) : parts;
        const found = isGlob
          ? this.findModules(module, path).flatMap((one) => this.listEntries(one))
          : this.find(module, path);
        for (const one of found) {
          const entry = { name: alias ?? one.name, item: one.item, isPublic: isPublic && one.isPublic };
          const isShadowed = isGlob && module.items.some(({ name }) => name === one.name);
          const isKnown = entries.some(
            ({ name, item, isPublic }) =>
              item === entry.item && name === entry.name && (isPublic || !entry.isPublic),
          );
          if (!isShadowed && !isKnown && alias !== '_') entries.push(entry);
        }
      }
    return entries.length > before;
  }

  private find(module: RustModule, parts: string[]): Entry[] {
    const from = (start: RustModule) =>
      this.findModules(start, parts.slice(0, -1)).flatMap((one) =>
        this.listEntries(one).filter(({ name }) => name === parts.at(-1)),
      );
    const near = from(module);
    return near.length > 0 || parts.length > 1 ? near : this.modules.slice(0, 1).flatMap(from);
  }

  private findModules(module: RustModule, parts: string[]): RustModule[] {
    const root = this.modules.slice(0, 1);
    const step = (from: RustModule, part: string): RustModule[] => {
      if (part === 'crate') return root;
      if (part === 'self') return [from];
      if (part === 'super') return from.parent ? [from.parent] : [];
      return this.listEntries(from)
        .filter(({ name }) => name === part)
        .flatMap(({ item }) => this.opened(item));
    };
    const follow = (start: RustModule[]) =>
      parts.reduce((found, part) => found.flatMap((one) => step(one, part)), start);
    const near = follow([module]);
    // In the 2015 edition, imports start at the root.
    return near.length > 0 ? near : follow(root);
  }

  private opened(item: RustItem): RustModule[] {
    return item.kind === 'mod' ? this.modules.filter((module) => module.item === item) : [];
  }

  private listEntries(module: RustModule): Entry[] {
    return this.entries.get(module) ?? [];
  }
}
