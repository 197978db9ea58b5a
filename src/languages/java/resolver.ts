// What a JVM test loads without naming it. The graph follows the imports themselves by package.
import { posix } from 'node:path';
import { groupBy } from '../../project/collections.js';
import { memoize, once } from '../common/memoize.js';
import { defineResolver } from '../common/resolvers.js';
import { readText } from '../package-files.js';
import { listAncestors } from '../paths.js';
import { findModuleFolder, readBuildScripts } from './build-text.js';
import { isTest } from './layout.js';

/** Each starts a context that finds its beans by scanning. Spring Boot's slices all end in `Test`. */
const scanning =
  /[@.](SpringBootTest|(Web(Mvc|Flux)|Data\w+|Jdbc|Jooq|Json|RestClient|GraphQl|WebService\w+|ApplicationModule|Quarkus|Micronaut)Test|ContextConfiguration|SpringJUnit(Web)?Config)\b|SpringApplication(\.run|Builder)/;
const bean = /[@.](Component|Service|Repository|(Rest)?Controller(Advice)?|(Test)?Configuration|Entity)\b/;

/**
 * A test that starts a context loads code that it never names. Any class can be a bean, through an annotation of
 * the project's own, so it counts as loading all of its module and of the modules that this one uses.
 */
export const createResolver = defineResolver((root, files) => {
  const groupByModule = once(() =>
    groupBy(
      [...files].filter((path) => /\.(java|kt)$/.test(path)),
      findModuleFolder,
    ),
  );

  const listScanned = memoize((own: string): string[] => {
    const modules = groupByModule();
    const used = new Set([own]);
    for (const dir of used) {
      const words = listDependencyWords(root, dir);
      for (const other of modules.keys()) if (words.has(readModuleName(root, other))) used.add(other);
    }
    return [...used].flatMap((dir) =>
      (modules.get(dir) ?? []).filter(
        (path) => !isTest(path) || (dir === own && isTestBean(readText(root, path) ?? '')),
      ),
    );
  });

  return {
    implied(from) {
      if (!isTest(from) || !scanning.test(readText(root, from) ?? '')) return [];
      return listScanned(findModuleFolder(from)).filter((path) => path !== from);
    },
  };
});

const isTestBean = (text: string): boolean => bean.test(text) && !/@Test\b/.test(text);

/** Gradle's accessors write `order-api` as `orderApi`. */
const plain = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

/** A module inherits dependencies from the builds above it, but their lists of modules are none. */
function listDependencyWords(root: string, dir: string): Set<string> {
  const text = listAncestors(dir)
    .map((folder) => readBuildScripts(root, folder))
    .join('\n')
    .replace(/<(modules|dependencyManagement)>[\s\S]*?<\/\1>/g, '');
  return new Set([...(text.match(/[\w-]+/g) ?? []), ...(text.match(/[\w.-]+/g) ?? [])].map(plain));
}

function readModuleName(root: string, dir: string): string {
  const pom = readText(root, dir, 'pom.xml')?.replace(/<parent>[\s\S]*?<\/parent>/, '') ?? '';
  return plain(/<artifactId>\s*([\w.-]+)\s*</.exec(pom)?.[1] ?? posix.basename(dir));
}
