// The code model of a language that only describes services and messages, such as Protobuf.
import type { Parsed } from '../../contracts/analysis.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import { Lines } from '../../graph/lines.js';
import { assemble } from './model/assemble.js';
import type { SymbolDraft } from './model/outline.js';
import { Transcript } from './model/transcript.js';

/** A message, a service or one of its methods. */
export interface InterfaceItem extends Pick<CodeSymbol, 'fields' | 'bases' | 'returns' | 'annotations'> {
  name: string;
  /** The service or message around it. */
  parent?: string;
  /** For a method. */
  takes?: { name: string; type: string }[];
  docs: string;
  start: number;
  end: number;
}

export interface InterfaceFile {
  package: string;
  /** `local` is `*` where an included file's names need no prefix. */
  includes: { path: string; local: string }[];
  items: InterfaceItem[];
}

/** `describe` throws if the text does not parse. */
export function analyseInterfaces(
  language: string,
  describe: (text: string) => InterfaceFile,
  path: string,
  text: string,
): Parsed {
  try {
    return { status: 'parsed', model: buildModel(language, path, text, describe(text)) };
  } catch (error) {
    const { message } = error as Error;
    return { status: 'broken', line: Number(/line (\d+)/.exec(message)?.[1] ?? 1), message };
  }
}

function buildModel(
  language: string,
  path: string,
  text: string,
  { items, includes, ...described }: InterfaceFile,
): FileModel {
  const lines = new Lines(text);
  const drafts = new Map<string, SymbolDraft<InterfaceItem>>();
  const all: SymbolDraft<InterfaceItem>[] = [];
  for (const item of items) {
    const { name: ownName, parent, takes, start, end, ...rest } = item;
    const name = parent ? `${parent}.${ownName}` : ownName;
    const span = lines.span(start, end);
    const draft: SymbolDraft<InterfaceItem> = {
      ...rest,
      name,
      ownName,
      parent: drafts.get(parent ?? ''),
      ...(takes ? { kind: 'method', role: 'instance' } : { kind: 'class' }),
      signature: text.slice(start, end).split(/ ?[{;\n]/)[0] ?? '',
      parameters: (takes ?? []).map((one) => ({ ...one, kind: 'positional', optional: false })),
      async: false,
      generator: false,
      span,
      body: span,
      stub: Boolean(takes),
      access: { exported: name, members: [] },
      nodes: [item],
    };
    drafts.set(name, draft);
    all.push(draft);
  }
  const imports = includes.map(({ path: specifier, local }) => ({
    specifier,
    bindings: [{ local }],
    reexport: false,
    line: 1,
  }));
  const member = { family: language, package: described.package, declares: '', extends: '', mentions: '' };
  const outline = { symbols: [...drafts.values()], definitions: [], importStatements: [], aliases: [] };
  const code = new Transcript({ ...outline, symbols: all });
  for (const draft of all) transcribe(draft, described.package, code);
  return assemble({ path, language, test: false, imports, member }, outline, code);
}

/** An item's code is its name and its types, and it uses each type that it names. */
function transcribe(
  { name, span, nodes }: SymbolDraft<InterfaceItem>,
  ownPackage: string,
  code: Transcript<InterfaceItem>,
): void {
  for (const item of nodes) {
    const { takes, fields, returns, bases = [] } = item;
    const part = code.enter(item);
    code.token(JSON.stringify([name, takes, fields, returns]));
    const types = [...(takes ?? []), ...(fields ?? [])].map(({ type }) => type);
    for (const type of [...types, returns, ...bases].join(' ').match(/\w[\w.]*/g) ?? [])
      code.use({ path: type.replace(`${ownPackage}.`, '').split('.'), call: false, line: span.line });
    code.leave(part);
  }
}
