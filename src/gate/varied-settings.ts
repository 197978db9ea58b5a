// Other values for the settings that only this machine has, to show whether a test depends on them.
import { isAbsolute } from 'node:path';
import type { RunEnvironment } from '../contracts/run-environment.js';
import type { EnvFile, Layer } from '../contracts/sandbox.js';
import { parseValues, varyValues, viewEnvFilesAround } from '../sandbox/view/env-files.js';
import { replaceValues } from '../sandbox/view/stand-in/file.js';
import { isLoopback } from '../sandbox/view/stand-in/harmless.js';

export interface VariedSettings {
  /** For code that reads a file itself. */
  layer: Layer;
  /** For code that gets them from the developer's shell, as under direnv. */
  env: Record<string, string>;
  /** Such as `API_KEY of .env`. */
  labels: string[];
}

const ownedByTools = /^(NODE_|PYTHON|GHOST_|LD_|(PATH|HOME|TMPDIR)$)/;

/**
 * Varies what is private, in the same shape. `all` also varies the plain words and numbers that `code` names,
 * which a validator may refuse. What git tracks is the same on every machine, and stays.
 */
export function varySettings(
  { project, toolchain }: RunEnvironment,
  code: string,
  which: 'private' | 'all',
): VariedSettings {
  const files = viewEnvFilesAround(project.root, toolchain.packageDir, project.variables.user);
  const named = findNames(code);
  const layer = new Map<string, string>();
  const env: Record<string, string> = {};
  const labels: string[] = [];
  // The nearest file comes last, and so wins.
  for (const file of files.filter(({ access }) => access === 'stand-in' || access === 'allowed').reverse()) {
    const varied = varyFile(file, which === 'all' ? named : new Set());
    const names = Object.keys(varied);
    const used = names.filter((name) => named.has(name.toUpperCase()));
    // A real secret may reach a test under a name that the code never spells.
    const counted = used.length === 0 && file.access === 'allowed' ? names : used;
    if (counted.length === 0) continue;
    labels.push(...counted.map((name) => `${name} of ${file.path}`));
    if (!file.path.startsWith('../')) layer.set(file.path, replaceValues(file.text, varied));
    for (const [name, value] of Object.entries(varied))
      if (counted.includes(name) && !value.includes('${')) env[name] = value;
  }
  return { layer, env, labels };
}

/** In capitals. Pydantic's settings name a variable in small letters. */
function findNames(code: string): Set<string> {
  return new Set(code.match(/\b[A-Z]\w+|\b\w+(?=: )/g)?.map((word) => word.toUpperCase()));
}

function varyFile(file: EnvFile, plainNames: Set<string>): Record<string, string> {
  const madeUp = varyValues(file);
  const varied: Record<string, string> = {};
  for (const [name, value] of Object.entries(parseValues(file.text))) {
    if (!value || ownedByTools.test(name)) continue;
    if (madeUp[name] !== value) varied[name] = madeUp[name] ?? '';
    else if (plainNames.has(name.toUpperCase())) varied[name] = varyPlainValue(name, value);
  }
  return varied;
}

/** A switch stays a switch, and an address goes on leading to its service. */
function varyPlainValue(name: string, value: string): string {
  const isAddress = isLoopback(value) || value.includes('://') || isAbsolute(value) || /PORT$/i.test(name);
  if (isAddress || /^(true|false|0|1)$/i.test(value)) return value;
  return /^\d+$/.test(value) ? '1234' : 'made-up';
}
