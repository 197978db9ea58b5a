// Which files of a package declare a name, in a language whose imports name packages.
import type { FileImport, FileModel } from '../contracts/code-model.js';
import { SetMap } from './set-map.js';

/** Every file of a Ruby library opens the same module. */
const maxDeclaring = 2;

const splitList = (list: string): string[] => (list ? list.split(' ') : []);

export class PackageMembers {
  /** Every file that is in one. */
  readonly members = new Map<string, Pick<FileModel, 'member' | 'test'>>();
  private readonly files = new SetMap<string, string>();

  constructor(private readonly namePackage: (from: string, specifier: string) => string | undefined) {}

  /** True if other files' links may have changed. */
  update(path: string, model: FileModel | undefined): boolean {
    const before = listKeys(this.members.get(path));
    const after = listKeys(model);
    for (const key of before) this.files.delete(key, path);
    for (const key of after) this.files.add(key, path);
    if (model?.member) this.members.set(path, { member: model.member, test: model.test });
    else this.members.delete(path);
    return before.join() !== after.join();
  }

  /** The files that declare most of the dotted name. Two builds may both have it, so the nearest come first. */
  declaring(from: FileModel, { specifier }: FileImport, path: string[]): string[] {
    const key = this.makeKey(from, specifier);
    let found: string[] = [];
    for (let length = path.length; length > 0 && found.length === 0; length--)
      found = this.listVisible(from, [`${key}\0${path.slice(0, length).join('.')}`]);
    const parts = from.path.split('/');
    const shared = new Map(
      found.map((file) => [file, file.split('/').findIndex((part, at) => part !== parts[at])]),
    );
    found.sort((a, b) => (shared.get(b) ?? 0) - (shared.get(a) ?? 0));
    return [...found.slice(0, maxDeclaring), ...this.listVisible(from, [`${key}\0*`])];
  }

  listLoaded(from: FileModel, imported: FileImport): string[] {
    const key = this.makeKey(from, imported.specifier);
    const named = listImportedNames(imported);
    const names = named.length > 0 ? named : splitList(from.member?.mentions ?? '');
    const keys = names.map((name) => `${key}\0${name}`);
    return this.listVisible(from, imported.package === 'whole' ? [key, ...keys] : keys);
  }

  /** A call through an interface or a base class runs code that the caller never names. */
  listSubtypeFiles(from: FileModel): string[] {
    const { family, declares = '' } = from.member ?? {};
    return this.listVisible(
      from,
      splitList(declares).map((name) => `${family}\0\0\0${name}`),
    );
  }

  private makeKey({ path, member }: FileModel, specifier: string): string {
    return `${member?.family}\0${this.namePackage(path, specifier)}`;
  }

  private listVisible({ path, test }: FileModel, keys: string[]): string[] {
    const found = new Set(keys.flatMap((key) => this.files.get(key)));
    return [...found].filter((file) => file !== path && (test || !this.members.get(file)?.test)).sort();
  }
}

/** The names that an import takes one by one. */
export function listImportedNames({ bindings }: FileImport): string[] {
  return bindings.map(({ name }) => name ?? '').filter((name) => name !== '' && name !== '*');
}

function listKeys({ member, test }: Partial<FileModel> = {}): string[] {
  if (!member) return [];
  const key = `${member.family}\0${member.package}`;
  const bases = splitList(member.extends).map((name) => `${member.family}\0\0\0${name}`);
  return [...splitList(member.declares).map((name) => `${key}\0${name}`), ...(test ? [] : [key, ...bases])];
}
