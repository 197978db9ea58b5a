// `ghost allow`: lists, gives and withdraws what a project's tests may reach outside the sandbox.

import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { findRoot } from '../../languages/find-root.js';
import { GhostError } from '../../project/error.js';
import { withLinksResolved } from '../../project/find-root.js';
import { type Grants, isPort, readGrantsOrThrow, saveGrants } from '../../project/grants.js';
import { printResult } from '../../report/print.js';
import { isWithin } from '../../sandbox/paths.js';
import { findSecrets } from '../../sandbox/view/secrets.js';
import type { CommonFlags } from '../parse-arguments.js';

type Kind = 'env' | 'port';

interface Outcome {
  grants: Grants;
  message: string;
}

const noGrants: Grants = { envFiles: [], ports: [] };

export async function run([word, value]: string[], flags: CommonFlags & { revoke?: boolean }): Promise<0> {
  const kind = parseKind(word);
  const root = findRoot('.');
  // Withdrawing everything must work on a damaged record too.
  const before = flags.revoke && !kind ? noGrants : readGrantsOrThrow(root, process.env);
  let outcome: Outcome;
  if (flags.revoke) outcome = revoke(root, before, kind, value);
  else if (kind === 'env') outcome = allowEnvFile(before, await findEnvFile(root, value));
  else if (kind === 'port') outcome = allowPort(before, parsePort(value));
  else outcome = { grants: before, message: describeGrants(root, before) };
  const { grants, message } = outcome;
  if (flags.revoke || kind) await saveGrants(root, process.env, grants);
  printResult(flags, { type: 'grants', root, ...grants, message }, message);
  return 0;
}

function parseKind(word: string | undefined): Kind | undefined {
  const kind = word?.toLowerCase();
  if (kind === undefined || kind === 'env' || kind === 'port') return kind;
  throw new GhostError(
    'usage',
    `Ghost cannot allow ${JSON.stringify(word)}.\nRun \`ghost allow env [file]\` or \`ghost allow port <n>\`.`,
  );
}

function parsePort(text: string | undefined): number {
  const port = Number(text);
  if (/^\d+$/.test(text ?? '') && isPort(port)) return port;
  const cause = text === undefined ? 'No port was given.' : `${JSON.stringify(text)} is not a port.`;
  throw new GhostError('usage', `${cause}\nGive a number from 1 to 65535, as in \`ghost allow port 5432\`.`);
}

/** Links are resolved now, so that one which a later pull redirects gives nothing. */
async function findEnvFile(root: string, typed: string | undefined): Promise<string> {
  const path = typed === undefined ? await findDefaultEnvFile(root) : locate(root, typed);
  if (!isFile(path)) {
    const cause = existsSync(path) ? `${path} is not a file.` : `There is no file ${path}.`;
    throw new GhostError('no-such-path', `${cause}\nName an env file, as in \`ghost allow env .env.local\`.`);
  }
  return relative(root, realpathSync(path));
}

/** A finding gives the path from the root, and may be read in any folder. */
function locate(root: string, typed: string): string {
  const fromRoot = resolve(root, typed);
  return !existsSync(typed) && existsSync(fromRoot) ? fromRoot : typed;
}

/** The nearest `.env` from here up to the root, or else the project's only one. */
async function findDefaultEnvFile(root: string): Promise<string> {
  for (let folder = process.cwd(); isWithin(folder, root); folder = dirname(folder)) {
    if (isFile(join(folder, '.env'))) return join(folder, '.env');
    if (folder === root) break;
  }
  const nested = (await findSecrets(root)).files.filter((file) => basename(file) === '.env').sort();
  const [first] = nested;
  if (first && nested.length === 1) return join(root, first);
  const example = relative('.', join(root, first ?? '../.env'));
  const cause = first ? `${root} has several: ${nested.join(', ')}.` : `${root} has no .env.`;
  throw new GhostError('no-such-path', `${cause}\nName the env file, as in \`ghost allow env ${example}\`.`);
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

function allowEnvFile(grants: Grants, file: string): Outcome {
  return {
    grants: { ...grants, envFiles: [...new Set([...grants.envFiles, file])].sort() },
    message:
      `The tests now see the real ${file}, secrets included.\n` +
      'Ghost keeps those out of prompts, logs, findings and the tests that it writes.\n' +
      'Undo this with `ghost allow --revoke env`.',
  };
}

function allowPort(grants: Grants, port: number): Outcome {
  return {
    grants: { ...grants, ports: [...new Set([...grants.ports, port])].sort((a, b) => a - b) },
    message:
      `The tests can now reach port ${port} of this machine.\n` +
      'They will write to that service on each save, as your own test command does, and Ghost cannot undo it.\n' +
      `If it holds data that you need, run \`ghost allow --revoke port ${port}\`.`,
  };
}

function revoke(root: string, before: Grants, kind: Kind | undefined, value: string | undefined): Outcome {
  const grants = { ...before };
  if (kind === 'env') {
    const named = value && relative(root, withLinksResolved(resolve(locate(root, value))));
    grants.envFiles = named ? before.envFiles.filter((file) => file !== named) : [];
  }
  if (kind === 'port') {
    const named = value && parsePort(value);
    grants.ports = named ? before.ports.filter((port) => port !== named) : [];
  }
  const isSame =
    grants.envFiles.length === before.envFiles.length && grants.ports.length === before.ports.length;
  const result = kind && isSame ? 'There was no such grant.' : 'Withdrawn.';
  return { grants, message: `${result} ${describeGrants(root, grants)}` };
}

function describeGrants(root: string, { envFiles, ports }: Grants): string {
  const lines = [
    ...envFiles.map((file) => `  env ${file}  they see the real file`),
    ...ports.map((port) => `  port ${port}  they reach this service, and write to it`),
  ];
  if (lines.length === 0) return `The tests of ${root} are allowed nothing outside the sandbox.`;
  return [`The tests of ${root} are allowed:`, ...lines].join('\n');
}
