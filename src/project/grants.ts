// What the user has let one project's tests reach, by `ghost allow`. It is kept outside the project,
// so that nothing that comes with a clone can widen the sandbox.
import { readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Project, Variables } from '../contracts/project.js';
import { errorMessage, GhostError, hasErrorCode } from './error.js';
import { shortHash } from './hash.js';
import { writeAtomically, writeFailure } from './write-file.js';

export interface Grants {
  /** Relative to the root, with links resolved. One above the root starts with `../`. */
  envFiles: string[];
  /** Of the host's loopback. */
  ports: number[];
}

/** Reads the disk at each call, so that a daemon follows `ghost allow`. A damaged record grants nothing. */
export function readGrants(root: string, userVariables: Variables): Grants {
  try {
    return readGrantsOrThrow(root, userVariables);
  } catch {
    return { envFiles: [], ports: [] };
  }
}

export function readGrantsOrThrow(root: string, userVariables: Variables): Grants {
  const path = grantsPath(root, userVariables);
  try {
    return parseGrants(readFileSync(path, 'utf8'), root);
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT')) return { envFiles: [], ports: [] };
    throw new GhostError(
      'config',
      `Could not read ${path}, so nothing is allowed: ${errorMessage(error)}\nRun \`ghost allow --revoke\`, and allow again what the tests need.`,
    );
  }
}

export async function saveGrants(root: string, userVariables: Variables, grants: Grants): Promise<void> {
  const path = grantsPath(root, userVariables);
  if (grants.envFiles.length + grants.ports.length > 0) {
    await writeAtomically(path, `${JSON.stringify({ root, ...grants }, undefined, 2)}\n`, 0o600);
    return;
  }
  await rm(path, { force: true }).catch((error) => {
    throw writeFailure(path, error);
  });
}

export function isPort(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= 65_535;
}

function parseGrants(text: string, root: string): Grants {
  const { root: owner, envFiles, ports } = JSON.parse(text);
  const hasFiles = Array.isArray(envFiles) && envFiles.every((file) => typeof file === 'string');
  const hasPorts = Array.isArray(ports) && ports.every(isPort);
  if (owner !== root || !hasFiles || !hasPorts)
    throw new Error("it is not a record of this project's grants");
  return { envFiles, ports };
}

function grantsPath(root: string, userVariables: Variables): string {
  return join(configFolder(userVariables), 'ghost', 'grants', `${shortHash(root)}.json`);
}

/** A relative path would lead into the project. */
function configFolder(userVariables: Variables): string {
  const { XDG_CONFIG_HOME, HOME } =
    userVariables.XDG_CONFIG_HOME || userVariables.HOME ? userVariables : process.env;
  if (XDG_CONFIG_HOME && isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  return join(HOME && isAbsolute(HOME) ? HOME : homedir(), '.config');
}

/** Whether tests can reach a service: one that Ghost starts, or an allowed port of the host. */
export function hasServices({ root, config, variables }: Project): boolean {
  return config.services.length > 0 || readGrants(root, variables.user).ports.length > 0;
}
