import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';

/** Puts a published package's sources into `source` in the folder. */
export type Fetch = (folder: string) => Promise<void>;

export function goModule(module: string): Fetch {
  return async (cwd) => {
    const env = { GOMODCACHE: join(cwd, 'modules'), GOFLAGS: '-modcacherw' };
    const { stdout } = await execa('go', ['mod', 'download', '-json', module], { cwd, env });
    cpSync(JSON.parse(stdout).Dir, join(cwd, 'source'), { recursive: true });
  };
}

/** `parts` maps each part of the artifact, such as `jar:sources`, to its place in `source`. */
export function mavenArtifact(artifact: string, parts: Record<string, string>): Fetch {
  return async (folder) => {
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy';
    for (const [part, place] of Object.entries(parts)) {
      const [cwd, target] = [mkdtempSync(join(folder, 'part-')), join(folder, 'source', place)];
      await execa('mvn', ['-q', '-B', goal, `-Dartifact=${artifact}:${part}`, `-DoutputDirectory=${cwd}`], {
        cwd,
      });
      const file = join(cwd, readdirSync(cwd)[0] ?? '');
      if (part === 'pom') cpSync(file, target);
      else {
        mkdirSync(target, { recursive: true });
        await execa('jar', ['xf', file], { cwd: target });
      }
    }
  };
}

export function crate(name: string, version: string): Fetch {
  return async (cwd) => {
    writeFileSync(
      join(cwd, 'Cargo.toml'),
      `[package]\nname = "fetch"\n[lib]\npath = "lib.rs"\n[dependencies]\n${name} = "=${version}"\n`,
    );
    await execa('cargo', ['vendor', '--quiet'], { cwd });
    cpSync(join(cwd, 'vendor', name), join(cwd, 'source'), { recursive: true });
  };
}

export function debianPackage(name: string): Fetch {
  return async (cwd) => {
    await execa('apt-get', ['download', name], { cwd });
    await execa('dpkg-deb', ['--extract', readdirSync(cwd)[0] ?? '', 'source'], { cwd });
  };
}

/** As its authors released it, with its tests. The system's lists of packages are left as they are. */
export function debianSource(name: string): Fetch {
  return async (cwd) => {
    const lists = readFileSync('/etc/apt/sources.list.d/debian.sources', 'utf8');
    for (const folder of ['parts', 'lists/partial']) mkdirSync(join(cwd, folder), { recursive: true });
    writeFileSync(join(cwd, 'parts/source.sources'), lists.replace(/^Types: .*/gm, 'Types: deb-src'));
    const settings = {
      'Etc::SourceList': '/dev/null',
      'Etc::SourceParts': `${cwd}/parts`,
      'State::Lists': `${cwd}/lists`,
      Cache: cwd,
    };
    const options = Object.entries(settings).flatMap(([key, value]) => ['-o', `Dir::${key}=${value}`]);
    await execa('apt-get', [...options, 'update'], { cwd });
    await execa('apt-get', [...options, 'source', '--tar-only', name], { cwd });
    const archive = readdirSync(cwd).find((file) => file.includes('.orig.tar')) ?? '';
    mkdirSync(join(cwd, 'source'));
    await execa('tar', ['xf', archive, '--strip-components=1', '-C', 'source'], { cwd });
  };
}
