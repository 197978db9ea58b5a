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
    if (!parent || outline.hidden.has(name) || /^[_#]/.test(ownName)) return undefined;
    const isIteration = role === 'instance' && /^@@(asyncI|i)terator$/.test(ownName);
    if (!isIteration && !isKey(ownName)) return undefined;
    const owner = findAccess(parent.name);
    if (role !== 'static') return owner;
    // Under a name of its own, a static method would not have its class for `this`.
    return owner ? { ...owner, members: [...owner.members, ownName] } : findAccess(name);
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
  return isIdentifier(exported) && !exported.includes('·') && members.every(isKey);
}

/** Whether a test can write it, in quotes if need be. Not so a computed key, or the second of one name. */
function isKey(name: string): boolean {
  return name !== '' && !/^@@|^#|~\d+$|[.\n]/.test(name);
}
