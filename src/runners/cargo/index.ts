// The toolchain of a Rust package.
import { dirname, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Toolchain } from '../../contracts/runner.js';
import { readManifest } from '../../languages/rust/crate/manifest.js';
import { driverFiles, driverRunner } from '../driver/runner.js';
import { createToolchains } from '../packages.js';
import type { CargoDetails } from './driver/cargo.js';
import { cargoHome, findInstallation, userSources } from './installation.js';
import { readFeatureChoices } from './own-features.js';
import { place } from './place.js';

export const toolchains = createToolchains({
  manifests: ['Cargo.toml'],
  remedy: 'Run `cargo init` in the folder that is to be the package.',
  read,
});

async function read(project: Project, dir: string): Promise<Toolchain> {
  const { cargo, rustc, sysroot, version, host } = await findInstallation(project, dir);
  const home = cargoHome(project);
  const { configuration, folders } = userSources(home);
  const caches = ['registry', 'git'].map((name) => join(home, name));
  const details: Omit<CargoDetails, 'featureChoices'> = {
    cargo,
    version,
    host,
    caches,
    configuration,
    ownHarnesses: readManifest(project.root, dir)?.ownHarnesses ?? [],
    limitSeconds: project.config.tests.timeout_seconds,
  };
  const rustdoc = join(dirname(rustc), 'rustdoc');
  const environment = () => ({ RUSTC: rustc, RUSTDOC: rustdoc });
  return {
    packageDir: dir,
    framework: 'cargo test',
    interpreter: cargo,
    description: `cargo test on ${version} (${cargo})`,
    readable: [sysroot, cargo, rustc, rustdoc, ...caches, ...folders, ...driverFiles],
    builds: true,
    environment,
    houseStyle: async () => (await import('./rustfmt.js')).houseStyle,
    place: (source, options) => place(project.root, dir, source, options?.testFile),
    runner: driverRunner<CargoDetails>({
      name: 'cargo test',
      singleTests: true,
      singleUse: { readsAhead: false },
      // Any module can have tests. The driver asks cargo which it builds.
      collects: (file) => file.endsWith('.rs'),
      script: 'runners/cargo/driver/main.js',
      dir,
      details: () => ({ ...details, featureChoices: readFeatureChoices(project, dir) }),
      environment,
    }),
  };
}
