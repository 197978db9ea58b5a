import type { Resolver } from '../graph/links.js';
import type { FileImport, FileModel } from '../graph/model.js';
import type { Analysis, ImportResolver } from '../languages/contract/analysis.js';
import type { Language } from '../languages/contract/language.js';
import { languageOf } from '../languages/registry.js';
import { messageOf } from '../project/error.js';
import { handwrittenText, type Refusal, refusal } from './read-source.js';

/** Each language's parser and resolver, loaded when its first file turns up. */
export class Analysers implements Resolver {
  private readonly loaded = new Map<Language | undefined, { analysis: Analysis; resolver: ImportResolver }>();

  constructor(
    private readonly root: string,
    private readonly files: ReadonlySet<string>,
  ) {}

  async loadFor(path: string): Promise<void> {
    const language = languageOf(path);
    if (!language || this.loaded.has(language)) return;
    const analysis = await language.analysis();
    this.loaded.set(language, { analysis, resolver: analysis.createResolver(this.root, this.files) });
  }

  parse(path: string, bytes: Buffer): { status: 'parsed'; model: FileModel } | Refusal {
    const text = handwrittenText(path, bytes);
    if (typeof text !== 'string') return text;
    try {
      const parsed = this.of(path).analysis.parse(path, text);
      if (parsed.status === 'parsed') return parsed;
      return refusal(`it does not parse at line ${parsed.line}: ${parsed.message}`, true);
    } catch (error) {
      // One odd file must not end the daemon.
      return refusal(`it could not be analysed: ${messageOf(error)}`, false);
    }
  }

  resolve(from: string, imported: FileImport, name?: string): string | undefined {
    return this.of(from).resolver.resolve(from, imported, name);
  }

  implied(from: string): string[] {
    return this.of(from).resolver.implied(from);
  }

  reset(): void {
    for (const { resolver } of this.loaded.values()) resolver.reset();
  }

  private of(path: string) {
    const loaded = this.loaded.get(languageOf(path));
    if (!loaded) throw new Error(`No analysis is loaded for ${path}.`);
    return loaded;
  }
}
