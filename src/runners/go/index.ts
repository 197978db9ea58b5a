// The toolchain of a Go module, and where its tests go.
import { join, posix } from 'node:path';
import type { FileModel } from '../../contracts/code-model.js';
import type { Project } from '../../contracts/project.js';
import type { Toolchain } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import type { Placement } from '../../contracts/test-syntax.js';
import { readModuleName } from '../../languages/go/resolver.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { readHeader } from '../../project/ghost-files.js';
import { chooseTestFile } from '../choose-test-file.js';
import { driverFiles, driverRunner } from '../driver/runner.js';
import { createToolchains } from '../packages.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';
import type { GoDetails } from './driver/tags.js';
import { readOwnFlags } from './own-flags.js';
import { architectures, systems } from './platforms.js';

const asked = [
  'GOROOT',
  'GOMODCACHE',
  'GOVERSION',
  'GOFLAGS',
  'CGO_ENABLED',
  'GOTOOLCHAIN',
  'GOEXPERIMENT',
] as const;
/** The end of a file's name, such as `_linux_amd64`, or nothing. */
const platform = new RegExp(`(_(${systems}))?(_(${architectures}))?$`);

export const toolchains = createToolchains({
  manifests: ['go.mod'],
  remedy: 'Run `go mod init` in the folder that is to be the module.',
  read,
});

async function read(project: Project, dir: string): Promise<Toolchain> {
  const found = findProgram(project, 'go', ['/usr/local/go/bin']);
  if (!found) throw missingProgram('go', 'Install Go 1.20 or later, and start Ghost again.');
  const settings: Record<(typeof asked)[number], string> = JSON.parse(
    await askProgram(project, found, ['env', '-json', ...asked]),
  );
  const { GOROOT, GOMODCACHE, GOVERSION, GOFLAGS, ...passed } = settings;
  if (/^go1\.1?\d\b/.test(GOVERSION))
    throw new GhostError(
      'environment',
      `${found} is ${GOVERSION}, and Ghost needs 1.20 or later.\nInstall a newer Go.`,
    );
  const go = join(GOROOT, 'bin', 'go');
  const environment = (box: Box) => ({
    ...passed,
    GOROOT,
    GOMODCACHE,
    GOCACHE: join(box.cache ?? box.scratch, 'go'),
    GOFLAGS: [
      ...GOFLAGS.split(' ').filter((flag) => /^--?(tags|mod=vendor)/.test(flag)),
      '-buildvcs=false',
    ].join(' '),
    GOPROXY: 'off',
  });
  return {
    packageDir: dir,
    framework: 'go test',
    interpreter: go,
    description: `go test on ${GOVERSION} (${found})`,
    readable: [GOROOT, GOMODCACHE, ...driverFiles],
    builds: true,
    sharesProcess: true,
    environment,
    houseStyle: async () => (await import('./gofmt.js')).houseStyle,
    place: (source, options) => place(project.root, dir, source, options?.testFile),
    runner: driverRunner<GoDetails>({
      name: 'go test',
      singleTests: true,
      singleUse: { readsAhead: false },
      collects: (file) => /(^|\/)[^._/][^/]*_test\.go$/.test(file),
      script: 'runners/go/driver/main.js',
      dir,
      details: () => ({
        go,
        limitSeconds: project.config.tests.timeout_seconds,
        ...readOwnFlags(project, dir, GOFLAGS),
      }),
      environment,
    }),
  };
}

/** Beside the source and in its package, so that tests reach what is not exported. */
function place(root: string, dir: string, { path }: FileModel, chosen?: string): Placement {
  const folder = joinPath(posix.dirname(path));
  // The end of a name can limit a file to one system.
  const stem = path.slice(0, -'.go'.length).replace(platform, '_ghost$&');
  const choices = {
    plain: [`${stem}_test.go`],
    distinct: [`${stem.replace(/_ghost(?!.*_ghost)/, '_2$&')}_test.go`],
    contested: false,
  };
  const testFile = chosen ?? chooseTestFile(root, path, choices);
  const written = readText(root, testFile);
  const text = written?.trim() ? written : (readText(root, path) ?? '');
  // A trial stands in for Ghost's own file, and beside a person's.
  const own = readHeader(written ?? '') === undefined ? undefined : testFile;
  const neighbours = listFolderNames(root, folder).filter(
    (name) => name.endsWith('_test.go') && joinPath(folder, name) !== own,
  );
  const declared = (name: string) =>
    readText(root, folder, name)?.match(/(?<=^(?:func|type|var|const) )\w+/gm) ?? [];
  return {
    testFile,
    module: joinPath(readModuleName(readText(root, dir, 'go.mod') ?? '') ?? '', relativePath(dir, folder)),
    dialect: {
      framework: 'go test',
      extension: '.go',
      scope: /^package\s+([\p{L}\w]+)/mu.exec(text.replace(/\/\*[\s\S]*?(\*\/|$)/g, ''))?.[1],
      preamble: /^\/\/go:build .*\S/m.exec(text)?.[0],
      taken: neighbours.flatMap(declared),
    },
  };
}
