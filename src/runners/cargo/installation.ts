// Finds the user's Rust toolchain, and where their crates come from.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { stringify } from 'smol-toml';
import type { Project } from '../../contracts/project.js';
import { readText, realPath } from '../../languages/package-files.js';
import { asStrings, asTable, pickValue, readToml } from '../../languages/parsed-data.js';
import { listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';

interface RustInstallation {
  cargo: string;
  rustc: string;
  sysroot: string;
  version: string;
  host: string;
}

/** The first whose `cargo build` has `--keep-going`. */
const oldest = 74;

const places = ['directory', 'local-registry'];
const kept = ['index', 'protocol', 'registry', 'replace-with', 'git', 'branch', 'tag', 'rev', ...places];

export function cargoHome({ variables: { user } }: Project): string {
  return resolve(user.CARGO_HOME || join(user.HOME ?? homedir(), '.cargo'));
}

/** The programs themselves. Rustup's proxies would need its home, and may download what a project asks for. */
export async function findInstallation(project: Project, dir: string): Promise<RustInstallation> {
  const found = findProgram(project, 'cargo', [join(cargoHome(project), 'bin')]);
  if (!found) throw missingProgram('cargo', 'Install Rust from https://rustup.rs, and start Ghost again.');
  const rustup = join(dirname(found), 'rustup');
  const bin = existsSync(rustup) ? join(await askRustup(rustup, project, dir), 'bin') : undefined;
  const cargo = bin ? join(bin, 'cargo') : found;
  const rustc = bin ? join(bin, 'rustc') : findProgram(project, 'rustc');
  if (!rustc) throw missingProgram('rustc', 'Install it beside cargo, and start Ghost again.');
  const facts = await askProgram(project, rustc, ['-vV']);
  const version = /^rustc .*/m.exec(facts)?.[0] ?? '';
  if (Number(/ 1\.(\d+)/.exec(version)?.[1]) < oldest)
    throw new GhostError(
      'environment',
      `${rustc} is ${version}, and Ghost needs 1.${oldest} or later.\nInstall a newer Rust.`,
    );
  return {
    cargo: realPath(cargo) ?? cargo,
    rustc: realPath(rustc) ?? rustc,
    sysroot: bin ? dirname(bin) : (await askProgram(project, rustc, ['--print', 'sysroot'])).trim(),
    version,
    host: /^host: (\S+)/m.exec(facts)?.[1] ?? '',
  };
}

/** The folder of the toolchain that rustup would take here. A project can only choose among those installed. */
async function askRustup(rustup: string, project: Project, dir: string): Promise<string> {
  const wanted = project.variables.user.RUSTUP_TOOLCHAIN || findChannel(project, dir);
  const list = await askProgram(project, rustup, ['toolchain', 'list', '-v']);
  const chosen = [...list.matchAll(/^(\S+)(.*?)\s(\/.*)$/gm)].find(([, name = '', marks = '']) =>
    wanted
      ? name === wanted || (name.startsWith(`${wanted}-`) && !/\d/.test(name.charAt(wanted.length + 1)))
      : marks.includes('default'),
  );
  if (chosen?.[3]) return chosen[3];
  const name = /^\w[\w.-]*$/.test(wanted ?? '') ? wanted : undefined;
  throw new GhostError(
    'environment',
    wanted
      ? `This package asks for the Rust toolchain ${JSON.stringify(wanted)}, which is not installed, and Ghost downloads nothing.\nRun \`rustup toolchain install ${name ?? 'NAME'}\`, and start Ghost again.`
      : 'Rustup has no default toolchain.\nRun `rustup default stable`, and start Ghost again.',
  );
}

function findChannel({ root, variables: { user } }: Project, dir: string): string | undefined {
  const { overrides } = readToml(
    user.RUSTUP_HOME || join(user.HOME ?? homedir(), '.rustup'),
    'settings.toml',
  );
  return listAncestors(join(root, dir)).flatMap((folder) =>
    [
      pickValue(overrides, folder),
      /^\s*([\w.-]+)\s*$/.exec(readText(folder, 'rust-toolchain') ?? '')?.[1],
      ...['rust-toolchain', 'rust-toolchain.toml'].map((name) =>
        pickValue(readToml(folder, name), 'toolchain', 'channel'),
      ),
    ].flatMap(asStrings),
  )[0];
}

/** What the user's configuration says of where crates come from, which also names their caches. It can hold tokens too. */
export function userSources(home: string): { configuration: string; folders: string[] } {
  const all = { ...readToml(home, 'config.toml'), ...readToml(home, 'config') };
  const folders: string[] = [];
  const cleaned = (table: unknown) =>
    Object.fromEntries(
      kept.flatMap((key) =>
        asStrings(asTable(table)[key])
          .filter((value) => !/^[\w+]*https?:\/\/[^/]*@/.test(value))
          .map((value) => {
            if (!places.includes(key)) return [key, value];
            folders.push(resolve(dirname(home), value));
            return [key, folders.at(-1)];
          }),
      ),
    );
  const section = (name: string) =>
    Object.fromEntries(Object.entries(asTable(all[name])).map(([key, table]) => [key, cleaned(table)]));
  return {
    configuration: stringify({ source: section('source'), registries: section('registries') }),
    folders,
  };
}
