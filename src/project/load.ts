// Loads a `Project`: its root, ghost.toml and .env.

import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Config } from '../contracts/config.js';
import type { KnownLanguages, Project, Variables } from '../contracts/project.js';
import { parseDotenv } from './dotenv.js';
import { errorMessage } from './error.js';
import { withLinksResolved } from './find-root.js';
import { parseConfig, wrongValue } from './parse-config.js';
import { readSettingsFile } from './settings-file.js';

/** `config` holds `ghost.toml` over the defaults. Variables stay apart, for their readers to weigh by source. */
export async function readProject(
  root: string,
  variables: Variables,
  known: KnownLanguages,
): Promise<Project> {
  const file = await readSettingsFile(join(root, 'ghost.toml'));
  const project = await buildProject(root, file?.text ?? '', variables, known);
  if (file?.encoding === 'windows1252' && /[^ -~]/.test(JSON.stringify(project.config))) {
    project.warnings.push(
      `${join(root, 'ghost.toml')} is not UTF-8, and was read as Windows-1252. Save it as UTF-8.`,
    );
  }
  return project;
}

/** The project as it would be with this text in its `ghost.toml`. */
export async function buildProject(
  root: string,
  toml: string,
  variables: Variables,
  known: KnownLanguages,
): Promise<Project> {
  const file = join(root, 'ghost.toml');
  const { config, warnings } = parseConfig(toml, file);
  checkNames(config, file, known);
  const { tests, patterns } = config;
  tests.output_dir &&= insideProject(root, tests.output_dir, file, 'tests.output_dir');
  for (const [at, pattern] of patterns.entries())
    pattern.output &&= insideProject(root, pattern.output, file, `output in pattern ${at + 1}`);
  const dotenv = await readDotenv(join(root, '.env'), warnings);
  return {
    root,
    config,
    variables: { user: { ...variables }, dotenv },
    otherManifests: known.otherManifests,
    warnings,
  };
}

function checkNames(config: Config, file: string, { languageNames, frameworkNames }: KnownLanguages): void {
  const choices = [
    ['project.language', config.project.language, languageNames],
    ['tests.framework', config.tests.framework, frameworkNames],
  ] as const;
  for (const [key, value, names] of choices) {
    if (!names.includes(value)) throw wrongValue(file, key, `one of ${names.join(', ')}`);
  }
}

function insideProject(root: string, folder: string, file: string, key: string): string {
  const target = withLinksResolved(resolve(root, folder.replaceAll('\\', '/')));
  const path = relative(root, target);
  const parts = path.split(sep);
  const elsewhere = isAbsolute(path) || (!isAbsolute(folder) && /^(~|[a-z]:)/i.test(folder));
  const isFile = existsSync(target) && !statSync(target).isDirectory();
  if (elsewhere || isFile || parts.some((part) => /^\.(\.|git|ghost)$/i.test(part))) {
    throw wrongValue(file, key, 'a folder inside the project, such as "tests"');
  }
  return parts.join('/') || '.';
}

/** `.env` belongs to the project's own program too, so one that Ghost cannot read stops nothing. */
async function readDotenv(path: string, warnings: string[]): Promise<Variables> {
  // A folder of this name is a virtual environment.
  if (!existsSync(path) || statSync(path).isDirectory()) return {};
  const file = await readSettingsFile(path).catch((error) => void warnings.push(errorMessage(error)));
  const variables: Variables = {};
  for (const { name, value } of parseDotenv(file?.text ?? '')) {
    if (/^GHOST_SANDBOX/i.test(name)) {
      warnings.push(`${path}: ${name} is ignored. Only your own environment can change the sandbox.`);
    } else {
      variables[name] = value;
    }
  }
  return variables;
}
