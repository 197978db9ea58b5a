// How a test can reach each declaration from the module's exports.
import type { ExportPath } from '../../../../contracts/code-model.js';
import { SetMap } from '../../../../graph/set-map.js';
import { isIdentifier } from '../../tree.js';
import type { NodeDraft, OutlineBuilder } from './file-outline.js';

const maxNames = 200;

/** Gives each of these the shortest way to it from the module's exports. */
export function grantAccess(
  outline: OutlineBuilder,
  drafts: (NodeDraft | OutlineBuilder['definitions'][number])[],
): void {
  const exportedNames = new SetMap<string, string>();
  const aliases = new SetMap<string, string>();
  for (const { name, means } of outline.exports) exportedNames.add(means, name);
  for (const { name, means } of outline.aliases) aliases.add(means, name);

  const findAccess = (name: string): ExportPath | undefined => {
    const names = new Set([name]);
    const ways: ExportPath[] = [];
    for (const each of names) {
      const parts = each.split('.');
      for (let length = parts.length; length > 0 && names.size < maxNames; length--) {
        const owner = parts.slice(0, length).join('.');
        const rest = parts.slice(length);
        for (const exported of exportedNames.get(owner)) ways.push(makeAccess(exported, rest));
        for (const alias of aliases.get(owner)) {
          if (!outline.hidden.has(alias) && !alias.startsWith(`${owner}.`))
            names.add([alias, ...rest].join('.'));
        }
        if (outline.hidden.has(owner)) break;
      }
    }
    const cost = (way: ExportPath) => rateAccess(way, name);
    return ways.filter(isSpellable).sort((a, b) => cost(a) - cost(b))[0];
  };

  const findSymbolAccess = ({ kind, role, name, ownName, parent }: NodeDraft): ExportPath | undefined => {
    if (kind !== 'method') return findAccess(name);
    if (!parent || outline.hidden.has(name) || ownName.startsWith('_') || !isIdentifier(ownName))
      return undefined;
    return findAccess(role === 'static' ? name : parent.name);
  };

  for (const draft of drafts) {
    const access = 'signature' in draft ? findSymbolAccess(draft) : findAccess(draft.name);
    if (access) draft.access = access;
  }
}

/** Lower is better: few members first, then the export under its own name, another name, and `default`. */
function rateAccess({ exported, members }: ExportPath, name: string): number {
  const cost = members.length * 4;
  if (exported === undefined || exported === name) return cost;
  return cost + (exported === 'default' ? 2 : 1);
}

function makeAccess(exportedName: string, rest: string[]): ExportPath {
  const [exported, ...members] = exportedName.split('.');
  return exported ? { exported, members: [...members, ...rest] } : { members: rest };
}

function isSpellable({ exported = 'default', members }: ExportPath): boolean {
  return [exported, ...members].every(isIdentifier);
}
