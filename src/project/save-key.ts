// Saves a provider's key where git will not commit it.

import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import ignore from 'ignore';
import { encodeLike } from './decode.js';
import { parseDotenv } from './dotenv.js';
import { GhostError } from './error.js';
import { tracks } from './git.js';
import { readSettingsFile } from './settings-file.js';
import { writeAtomically } from './write-file.js';

/** Puts a key in the project's `.env`, once git ignores that file. Only its owner can read it. */
export async function saveKey(root: string, name: string, key: string): Promise<void> {
  const refusal = await reasonToRefuse(root);
  if (refusal) {
    throw new GhostError(
      'unsafe-key-file',
      `The key was not saved: ${refusal}, or set ${name} in your environment.`,
    );
  }
  const gitignore = join(root, '.gitignore');
  const dotenv = join(root, '.env');
  const [rules, variables] = await Promise.all([readSettingsFile(gitignore), readSettingsFile(dotenv)]);
  // git reads no UTF-16, which is what PowerShell writes.
  const isWide = rules?.encoding.startsWith('utf16');
  const isListed = ignore({ ignorecase: false })
    .add(rules?.text ?? '')
    .ignores('.env');
  if (isWide || !isListed) {
    const text = isListed ? (rules?.text ?? '') : withLine(rules?.text, '.env');
    await writeAtomically(gitignore, encodeLike(isWide ? undefined : rules, text));
  }
  await writeAtomically(dotenv, encodeLike(variables, withVariable(variables?.text ?? '', name, key)), 0o600);
}

async function reasonToRefuse(root: string): Promise<string | undefined> {
  for (const file of ['.env', '.gitignore']) {
    if (lstatSync(join(root, file), { throwIfNoEntry: false })?.isFile() === false) {
      return `${file} is a folder or a link.\nMake it a plain file`;
    }
  }
  const tracked = await tracks(root, '.env');
  if (tracked)
    return 'git tracks .env, so the key would be committed.\nRun `git rm --cached .env` and try again';
  if (tracked === undefined) return 'git could not say whether it tracks .env.\nMake `git status` work';
  return undefined;
}

function withVariable(text: string, name: string, key: string): string {
  const value = quoteValue(key);
  const earlier = parseDotenv(text).filter((assignment) => assignment.name === name);
  if (earlier.length === 0) return withLine(text, `${name}=${value}`);
  return earlier.reduceRight((edited, { start, end }) => {
    const rest = edited.slice(end);
    return edited.slice(0, start) + value + (rest.startsWith('#') ? ` ${rest}` : rest);
  }, text);
}

function withLine(text: string | undefined, line: string): string {
  return `${text ?? ''}${!text || text.endsWith('\n') ? '' : '\n'}${line}\n`;
}

function quoteValue(key: string): string {
  if (/^[\w.:+/=-]+$/.test(key)) return key;
  return key.includes("'") ? JSON.stringify(key) : `'${key}'`;
}
