// What a tsconfig.json says about imports and JSX.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ts } from 'ts-morph';
import { readText } from '../../languages/package-files.js';
import { asStrings } from '../../languages/parsed-data.js';
import { listAncestors, relativePath } from '../../languages/paths.js';
import { globMatcher } from './globs.js';

export interface TypeScriptSettings {
  /** Patterns with at most one `*`, and the project paths that they stand for. `baseUrl` is the pattern `*`. */
  aliases: [string, string[]][];
  /** Relative imports need an extension, as under `nodenext`. */
  needsExtensions: boolean;
  /** Left to a later tool, which Ghost's vitest has to stand in for. */
  leavesJsx: boolean;
  compiles(file: string): boolean;
}

/** From the nearest tsconfig.json or jsconfig.json, with what it extends and refers to. */
export function readTypeScriptSettings(root: string, dir: string): TypeScriptSettings | undefined {
  const path = listAncestors(dir)
    .flatMap((folder) => ['tsconfig.json', 'jsconfig.json'].map((name) => join(root, folder, name)))
    .find(existsSync);
  const main = path && parseTsconfig(path);
  if (!path || !main) return undefined;
  const referred = (main.projectReferences ?? []).flatMap(
    (to) => parseTsconfig(ts.resolveProjectReferencePath(to)) ?? [],
  );
  const options = [main, ...referred].map((config) => config.options);
  const { module, moduleResolution } = main.options;
  const specs = (key: string) => asStrings(main.raw?.[key]).flatMap((spec) => [spec, `${spec}/**`]);
  const isIncluded = globMatcher(main.raw?.include || main.raw?.files ? specs('include') : ['**']);
  const isExcluded = globMatcher(specs('exclude'));
  return {
    aliases: options.flatMap((each) => readAliases(root, each)),
    needsExtensions:
      /^Node(?:\d\d|Next)$/.test(ts.ModuleKind[module ?? 0] ?? '') &&
      moduleResolution !== ts.ModuleResolutionKind.Bundler,
    leavesJsx: options.every(
      ({ jsx }) => !jsx || jsx === ts.JsxEmit.Preserve || jsx === ts.JsxEmit.ReactNative,
    ),
    compiles(file) {
      const inner = relativePath(dirname(path), join(root, file));
      return isIncluded(inner) && !isExcluded(inner);
    },
  };
}

function readAliases(root: string, options: ts.CompilerOptions): [string, string[]][] {
  const [base] = asStrings([options.baseUrl, options.pathsBasePath]);
  if (!base) return [];
  const paths = { ...(options.baseUrl ? { '*': ['*'] } : {}), ...options.paths };
  return Object.entries(paths)
    .sort(([a], [b]) => b.length - a.length)
    .map(([pattern, targets]) => [
      pattern,
      asStrings(targets).map((target) => relativePath(root, resolve(base, target))),
    ]);
}

/** Without `readDirectory`, it lists none of the files that `include` names. */
export function parseTsconfig(
  path: string,
  readDirectory: ts.ParseConfigHost['readDirectory'] = () => [],
): ts.ParsedCommandLine | undefined {
  return ts.getParsedCommandLineOfConfigFile(path, undefined, {
    useCaseSensitiveFileNames: true,
    getCurrentDirectory: () => dirname(path),
    readDirectory,
    fileExists: existsSync,
    readFile: (file) => readText(file),
    onUnRecoverableConfigFileDiagnostic: () => {},
  });
}
