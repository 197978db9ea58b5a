import type { Access } from '../../../../contracts/code-model.js';
import { SetMap } from '../../../../graph/set-map.js';
import type { Draft, Found } from './found.js';

const MOST_WAYS = 200;
const identifier = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** Gives each of these the shortest way to it from the module's exports. */
export function grantAccess(found: Found, drafts: (Draft | Found['definitions'][number])[]): void {
  const [exportedAs, aliasesOf] = [new SetMap<string, string>(), new SetMap<string, string>()];
  for (const { name, means } of found.exports) exportedAs.add(means, name);
  for (const { name, means } of found.aliases) aliasesOf.add(means, name);

  const accessTo = (name: string): Access | undefined => {
    const names = new Set([name]);
    const ways: Access[] = [];
    for (const each of names) {
      const parts = each.split('.');
      for (let length = parts.length; length > 0 && names.size < MOST_WAYS; length--) {
        const [owner, rest] = [parts.slice(0, length).join('.'), parts.slice(length)];
        for (const exported of exportedAs.get(owner)) ways.push(accessAt(exported, rest));
        for (const alias of aliasesOf.get(owner)) {
          if (!found.hidden.has(alias) && !alias.startsWith(`${owner}.`))
            names.add([alias, ...rest].join('.'));
        }
        if (found.hidden.has(owner)) break;
      }
    }
    const cost = ({ exported, members }: Access) =>
      members.length * 4 + (exported === undefined || exported === name ? 0 : exported === 'default' ? 2 : 1);
    return ways.filter(isSpellable).sort((a, b) => cost(a) - cost(b))[0];
  };

  const accessToSymbol = ({ kind, role, name, ownName, parent }: Draft): Access | undefined => {
    if (kind !== 'method') return accessTo(name);
    if (!parent || found.hidden.has(name) || ownName.startsWith('_') || !identifier.test(ownName))
      return undefined;
    return accessTo(role === 'static' ? name : parent.name);
  };

  for (const draft of drafts) {
    const access = 'signature' in draft ? accessToSymbol(draft) : accessTo(draft.name);
    if (access) draft.access = access;
  }
}

function accessAt(exportedName: string, rest: string[]): Access {
  const [exported, ...members] = exportedName.split('.');
  return exported ? { exported, members: [...members, ...rest] } : { members: rest };
}

function isSpellable({ exported = 'default', members }: Access): boolean {
  return [exported, ...members].every((part) => identifier.test(part));
}
