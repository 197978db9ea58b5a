import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { readText, realPath } from '../../languages/package-files.js';
import { stringsOf, valueAt } from '../../languages/parsed-data.js';
import { upwardFrom } from '../../languages/paths.js';
import { readToml } from '../../languages/rust/crate/manifest.js';
import { GhostError } from '../../project/error.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';

export interface Installation {
  cargo: string;
  rustc: string;
  sysroot: string;
  version: string;
  host: string;
}

/** The first whose `cargo build` has `--keep-going`. */
const oldest = 74;

export function cargoHome({ variables: { user } }: Project): string {
  return resolve(user.CARGO_HOME || join(user.HOME ?? homedir(), '.cargo'));
}

/** The programs themselves. Rustup's proxies would need its home, and may download what a project asks for. */
export async function findInstallation(project: Project, dir: string): Promise<Installation> {
  const found = findProgram(project, 'cargo', [join(cargoHome(project), 'bin')]);
  if (!found) throw missingProgram('cargo', 'Install Rust from https://rustup.rs, and start Ghost again.');
  const rustup = join(dirname(found), 'rustup');
  const bin = existsSync(rustup) ? join(await chosenBy(rustup, project, dir), 'bin') : undefined;
  const [cargo, rustc] = bin
    ? [join(bin, 'cargo'), join(bin, 'rustc')]
    : [found, findProgram(project, 'rustc')];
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
async function chosenBy(rustup: string, project: Project, dir: string): Promise<string> {
  const wanted = project.variables.user.RUSTUP_TOOLCHAIN || channelFor(project, dir);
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

function channelFor({ root, variables: { user } }: Project, dir: string): string | undefined {
  const { overrides } = readToml(
    user.RUSTUP_HOME || join(user.HOME ?? homedir(), '.rustup'),
    'settings.toml',
  );
  return upwardFrom(join(root, dir)).flatMap((folder) =>
    [
      valueAt(overrides, folder),
      /^\s*([\w.-]+)\s*$/.exec(readText(folder, 'rust-toolchain') ?? '')?.[1],
      ...['rust-toolchain', 'rust-toolchain.toml'].map((name) =>
        valueAt(readToml(folder, name), 'toolchain', 'channel'),
      ),
    ].flatMap(stringsOf),
  )[0];
}
