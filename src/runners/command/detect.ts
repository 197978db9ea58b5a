/** Finds a project's own test command, for tests under a runner that Ghost does not drive. It only reads. */

import { posix } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { readJson } from '../../languages/javascript/manifest.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { joinPath, listAncestors } from '../../languages/paths.js';
import { readMakefile } from '../recipes/makefile.js';

export interface OwnCommand {
  /** The file that declares it. Its results are all those of this one file of tests. */
  declaredIn: string;
  /** Where it starts. */
  folder: string;
  /** For people. */
  title: string;
  /** For `sh`. */
  script: string;
  /** Where it leaves JUnit XML: a path or a pattern, from `folder`. */
  report?: string;
  /** The text in which the programs that it starts are named. */
  recipe: string;
}

type Known = Pick<OwnCommand, 'title' | 'script' | 'recipe' | 'report'>;
type BuildFile = { name: RegExp; read(text: string, names: string[]): Known | undefined };

/** In order of preference, within one folder. */
const buildFiles: BuildFile[] = [
  { name: /^(GNUm|M|m)akefile$/, read: fromMakefile },
  { name: /^CMakeLists\.txt$/, read: fromCMakeLists },
  { name: /^Package\.swift$/, read: () => plain('swift test') },
  { name: /^build\.sbt$/, read: () => plain('sbt test') },
  { name: /\.slnx?$/, read: () => plain('dotnet test --no-restore') },
];

export function configuredCommand({ config }: Project): OwnCommand | undefined {
  const { command, report } = config.tests;
  return command ? { ...plain(command), declaredIn: 'ghost.toml', folder: '', report } : undefined;
}

/** The `test` script of the nearest package.json that has one. */
export function packageScript({ root }: Project, file: string): OwnCommand | undefined {
  for (const folder of listAncestors(joinPath(file, '..'))) {
    const scripts = asTable(readJson(root, folder, 'package.json').scripts);
    const [test] = asStrings(scripts.test);
    if (!test) continue;
    return {
      declaredIn: joinPath(folder, 'package.json'),
      folder,
      title: 'npm test',
      script: endsWithAva(test) ? 'npm test --silent -- --tap' : 'npm test --silent',
      recipe: ['npm', ...asStrings(Object.values(scripts))].join('\n'),
    };
  }
  return undefined;
}

/** The test target of the nearest build file that has one. */
export function buildTarget({ root }: Project, file: string): OwnCommand | undefined {
  for (const folder of listAncestors(joinPath(file, '..'))) {
    const names = listFolderNames(root, folder);
    for (const { name: pattern, read } of buildFiles) {
      const name = names.find((one) => pattern.test(one));
      const known = name && read(readText(root, folder, name) ?? '', names);
      if (known) return { ...known, declaredIn: joinPath(folder, name), folder };
    }
  }
  return undefined;
}

export function isBuildFile(path: string): boolean {
  return buildFiles.some(({ name }) => name.test(posix.basename(path)));
}

/** Whether the command starts this runner, such as `pytest` or `cargo test`. */
export function startsRunner({ recipe }: OwnCommand, runner: string): boolean {
  const words = ` ${recipe
    .toLowerCase()
    .split(/[\s/;&|()'"]+/)
    .join(' ')} `;
  return words.includes(` ${runner.toLowerCase()} `);
}

function plain(command: string): Known {
  return { title: command, script: command, recipe: command };
}

function fromMakefile(text: string): Known | undefined {
  const recipes = readMakefile(text);
  const target = ['test', 'tests', 'check'].find((name) => recipes.has(name));
  return target ? { ...plain(`make ${target}`), recipe: `make\n${text}` } : undefined;
}

/** Only the top of a CMake project can be built. The sandbox throws the build away. */
function fromCMakeLists(text: string): Known | undefined {
  if (!/^\s*project\s*\(/im.test(text) || !/enable_testing|include\s*\(\s*CTest/i.test(text))
    return undefined;
  const steps = [
    'cmake -S . -B .ghost-build >&2',
    'cmake --build .ghost-build --parallel 2 >&2',
    'cd .ghost-build',
    'ctest --output-junit report.xml',
  ];
  const script = steps.join(' && ');
  return { title: 'ctest', script, recipe: script, report: '.ghost-build/report.xml' };
}

/** It names its tests only when it is asked for TAP. */
function endsWithAva(script: string): boolean {
  return /\bava\b[^&|;]*$/.test(script) && !script.includes('--tap');
}
