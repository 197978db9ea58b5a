// Chooses the test file for a PHP source file, and how its class is written.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { FileModel } from '../../contracts/code-model.js';
import type { Project } from '../../contracts/project.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { folderContains, type PhpPackage, setsVariable } from '../../languages/php/package.js';
import { classImport, className, type PhpPlacement } from '../../languages/php/placement.js';
import { laravelRoutes } from '../../languages/php/routes.js';
import { chooseTestFile, outputFolder } from '../choose-test-file.js';

export function place(
  project: Project,
  dir: string,
  found: PhpPackage,
  source: FileModel,
  chosen?: string,
): PhpPlacement {
  const { base, isLaravel, config } = found;
  const path = relativePath(dir, source.path);
  const isController = isLaravel && path.includes('Http/Controllers/');
  const testFile = chosen ?? chooseFile(project, dir, found, source.path, isController);
  const folder = joinPath(posix.dirname(relativePath(dir, testFile)));
  const namespace = source.member?.package.replaceAll('.', '\\') ?? '';
  const inNamespace = (name: string) => (namespace ? `${namespace}\\${name}` : name);
  const classes = source.symbols.filter(({ kind }) => kind === 'class').map(({ ownName }) => ownName);
  const isLoaded =
    found.preloaded.includes(path) ||
    (classes.length > 0 && found.autoloaded.some((one) => folderContains(one, path)));
  const neighbours = listFolderNames(base, posix.dirname(path)).flatMap(
    (name) => /^([A-Z]\w*)\.php$/.exec(name)?.[1] ?? [],
  );
  const text = readText(base, path) ?? '';
  const boots = isLaravel && existsSync(join(base, 'tests/TestCase.php'));
  return {
    testFile,
    module: namespace,
    dialect: {
      framework: 'phpunit',
      extension: '.php',
      file: testFile,
      scope: chooseNamespace(found, folder),
      preamble: /\bdeclare\s*\(\s*strict_types\s*=\s*1/.test(text) ? 'declare(strict_types=1);' : undefined,
      testCase: classImport(boots ? 'Tests\\TestCase' : 'PHPUnit\\Framework\\TestCase'),
      imports: isLoaded ? [] : [{ module: relativePath(folder, path), name: 'require', local: '*' }],
      offered: [
        ...[...classes, ...neighbours].map(inNamespace),
        ...(text.match(/(?<=^use )[\w\\]+(?=;)/gm) ?? []),
      ].map(classImport),
      taken: listFolderNames(base, folder)
        .filter((name) => name.endsWith('.php') && name !== posix.basename(testFile))
        .flatMap(
          (name) =>
            readText(base, folder, name)?.match(/(?<=^(?:\w+ )*(?:class|interface|trait|enum) )\w+/gm) ?? [],
        ),
      tested: classes[0] && inNamespace(classes[0]),
      covers: findCoversStyle(config),
      refreshesDatabase:
        boots && setsVariable(found, 'DB_DATABASE') && existsSync(join(base, 'database/migrations')),
    },
    ...(isController && { requests: readRoutes(base) }),
  };
}

/** How each test must say what it covers, if the configuration demands that. */
function findCoversStyle(config: string): 'attribute' | 'annotation' | undefined {
  if (config.includes('requireCoverageMetadata="true"')) return 'attribute';
  return config.includes('forceCoversAnnotation="true"') ? 'annotation' : undefined;
}

function chooseFile(
  project: Project,
  dir: string,
  found: PhpPackage,
  source: string,
  isController: boolean,
): string {
  const { output_dir: output } = project.config.tests;
  const path = relativePath(dir, source);
  const suites = found.suites.filter((suite) => !/\*|\.php$/.test(suite.path));
  const kind = isController ? 'Feature' : 'Unit';
  const suite = suites.find((one) => new RegExp(`\\b${kind}\\b`, 'i').test(one.path)) ?? suites[0];
  const collected = suite?.path || (existsSync(join(found.base, 'test')) ? 'test' : 'tests');
  const folders = found.namespaces.map(({ folder }) => folder);
  const isMapped = folders.some((folder) => folderContains(folder, collected));
  const top = (!isMapped && folders.findLast((folder) => folderContains(collected, folder))) || collected;
  const home = !/\bunit\b/i.test(top) && existsSync(join(found.base, top, kind)) ? `${top}/${kind}` : top;
  const under = output ? outputFolder(dir, output) : joinPath(dir, home);
  const sources =
    found.namespaces.find(({ folder }) => folderContains(folder, path))?.folder ??
    /^(src|lib|app)(?=\/)/.exec(path)?.[0];
  const suffix = 'Test.php'.endsWith(suite?.suffix ?? '') ? '.php' : suite?.suffix;
  const named = (stem: string) =>
    joinPath(under, posix.dirname(stem), `${className(posix.basename(stem, '.php'))}GhostTest${suffix}`);
  return chooseTestFile(project.root, source, {
    plain: [named(relativePath(sources ?? '', path))],
    distinct: [named(path.replaceAll('/', '-'))],
    contested: false,
  });
}

/** Always one, so that two classes of one name can be tested in one process. */
function chooseNamespace({ namespaces }: PhpPackage, folder: string): string {
  const mapped = namespaces.find((one) => folderContains(one.folder, folder));
  const below = relativePath(mapped?.folder ?? '', folder)
    .split('/')
    .map(className);
  return [...(mapped?.prefix.split('\\') ?? []), ...below].filter(Boolean).join('\\') || 'Tests';
}

function readRoutes(base: string): PhpPlacement['requests'] {
  const routes = ['routes/web.php', 'routes/api.php'].flatMap((file) =>
    laravelRoutes(file, readText(base, file) ?? ''),
  );
  return new Map(routes.toReversed().map((route) => [route.handler, route]));
}
