// The first step of every language's analysis: what a file declares, and which syntax nodes those are.
import type { Alias, CodeSymbol, Definition } from '../../../contracts/code-model.js';

type Computed = 'file' | 'parent' | 'codeHash' | 'shapeHash' | 'docsHash' | 'uses' | 'constants';

export interface SymbolDraft<Node> extends Omit<CodeSymbol, Computed> {
  /** The syntax that is its code: more than one node where it has overloads. */
  nodes: Node[];
  parent?: SymbolDraft<Node>;
}

export interface DefinitionDraft<Node> extends Omit<Definition, Computed> {
  nodes: Node[];
}

/** What a language finds in a file, in source order. Names may still repeat. */
export interface FileOutline<Node> {
  symbols: SymbolDraft<Node>[];
  definitions: DefinitionDraft<Node>[];
  /** The top-level statements that only import. */
  importStatements: Node[];
  aliases: Alias[];
}
