import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { ReadLanguage } from '../../contracts/language.js';
import { assemble } from '../../graph/assemble.js';
import { Lines } from '../../graph/lines.js';
import type { SymbolDraft } from '../../graph/outline.js';
import { Transcript } from '../../graph/transcript.js';
import { byPath } from './by-path.js';

/** A message, a service or one of its methods. */
export interface Item extends Pick<CodeSymbol, 'fields' | 'bases' | 'returns' | 'annotations'> {
  name: string;
  /** The service or message around it. */
  parent?: string;
  /** For a method. */
  takes?: { name: string; type: string }[];
  docs: string;
  start: number;
  end: number;
}

export interface Described {
  package: string;
  /** `local` is `*` where an included file's names need no prefix. */
  includes: { path: string; local: string }[];
  items: Item[];
}

/** The code model of a language that only describes services and messages. `describe` throws if it does not parse. */
export function interfacesFrom(
  id: string,
  load: () => Promise<{ describe(text: string): Described }>,
): Pick<ReadLanguage, 'id' | 'analysis' | 'resolver' | 'comments' | 'probes'> {
  return {
    id,
    resolver: async () => byPath,
    comments: async () => () => [],
    probes: async () => ({
      instrument: (_path, text) => ({ text, branches: [], comparisons: [], mutants: [] }),
    }),
    async analysis() {
      const { describe } = await load();
      return {
        parse(path, text) {
          try {
            return { status: 'parsed', model: modelOf(id, path, text, describe(text)) };
          } catch (error) {
            const { message } = error as Error;
            return { status: 'broken', line: Number(/line (\d+)/.exec(message)?.[1] ?? 1), message };
          }
        },
      };
    },
  };
}

function modelOf(
  language: string,
  path: string,
  text: string,
  { items, includes, ...described }: Described,
): FileModel {
  const [lines, code] = [new Lines(text), new Transcript<Item>(new Set(items))];
  const drafts = new Map<string, SymbolDraft<Item>>();
  for (const item of items) {
    const { name: ownName, parent, takes, start, end, ...rest } = item;
    const [name, span] = [parent ? `${parent}.${ownName}` : ownName, lines.span(start, end)];
    const part = code.enter(item);
    code.token(JSON.stringify([name, takes, rest.fields, rest.returns]));
    const types = [
      ...[...(takes ?? []), ...(rest.fields ?? [])].map(({ type }) => type),
      rest.returns,
      ...(rest.bases ?? []),
    ];
    for (const type of types.join(' ').match(/\w[\w.]*/g) ?? [])
      code.use({ path: type.replace(`${described.package}.`, '').split('.'), call: false, line: span.line });
    code.leave(part);
    drafts.set(name, {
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
    });
  }
  const imports = includes.map(({ path: specifier, local }) => ({
    specifier,
    bindings: [{ local }],
    reexport: false,
    line: 1,
  }));
  const member = { family: language, package: described.package, declares: '', extends: '', mentions: '' };
  const outline = { symbols: [...drafts.values()], definitions: [], importStatements: [], aliases: [] };
  return assemble({ path, language, test: false, imports, member }, outline, code);
}
