// Each language's import resolver, loaded when its first file turns up.
import type { ImportResolver } from '../contracts/analysis.js';
import type { FileImport } from '../contracts/code-model.js';
import type { ReadLanguage } from '../contracts/language.js';
import { findReadLanguage } from '../languages/registry.js';

export class Resolvers implements ImportResolver {
  private readonly loaded = new Map<ReadLanguage | undefined, ImportResolver>();

  constructor(
    private readonly root: string,
    private readonly files: ReadonlySet<string>,
  ) {}

  async load(paths: string[]): Promise<void> {
    for (const language of new Set(paths.map(findReadLanguage))) {
      if (language && !this.loaded.has(language))
        this.loaded.set(language, (await language.resolver())(this.root, this.files));
    }
  }

  resolve(from: string, imported: FileImport, name?: string): string | undefined {
    return this.choose(from).resolve(from, imported, name);
  }

  namePackage(from: string, specifier: string): string | undefined {
    const { namePackage } = this.choose(from);
    return namePackage ? namePackage(from, specifier) : specifier;
  }

  isDependency(from: string, specifier: string): boolean {
    return this.choose(from).isDependency?.(from, specifier) ?? false;
  }

  implied(from: string): string[] {
    return this.choose(from).implied(from);
  }

  reset(): void {
    for (const resolver of this.loaded.values()) resolver.reset();
  }

  private choose(path: string): ImportResolver {
    const resolver = this.loaded.get(findReadLanguage(path));
    if (!resolver) throw new Error(`No resolver is loaded for ${path}.`);
    return resolver;
  }
}
