// The permission flags for `deno test`: the project's own, and what Ghost's probes need.
import type { Box } from '../../contracts/sandbox.js';
import { asStrings, asTable, pickValue } from '../../languages/parsed-data.js';
import { shipped } from '../../project/shipped.js';
import type { Arguments, ScriptFlag } from '../node/flags.js';

const letters: Record<string, string> = {
  A: 'allow-all',
  P: 'permission-set',
  R: 'allow-read',
  W: 'allow-write',
  E: 'allow-env',
  N: 'allow-net',
  S: 'allow-sys',
  I: 'allow-import',
};
/** `--allow-read=src`, `--deny-net` or `-RW`: the long name or the letters, and then the list. */
const permissionFlag =
  /^(?:--((?:allow|deny)-(?!scripts)\w+|ignore-(?:env|read)|permission-set)|-([APRWENSI]+))(?:=(.*))?$/;
const probeVariables = ['GHOST_PROBE_LOG', 'GHOST_MUTANT', 'GHOST_PROJECT_ROOT', 'TZ', 'TMPDIR'];

/** Without a list, it holds for everything. */
interface Grant {
  name: string;
  list?: string;
}

/**
 * The permissions of the project's own command, so that a test which needs more is not kept, and the little
 * that the probes need beyond them.
 */
export function permissionFlags({ flags }: Arguments, config: Record<string, unknown>, box: Box): string[] {
  const given = flags.flatMap(parseGrants);
  // Deno refuses to test without a permission flag once the configuration has permissions for tests.
  if (given.length === 0 && pickValue(config, 'test', 'permissions')) given.push({ name: 'permission-set' });
  const set = chosenSet(given, config);
  if (set.all === true || given.some(({ name }) => name === 'allow-all')) return given.map(toFlag);
  const needs = {
    read: [shipped('runners/node/probes'), shipped('runners/deno')],
    write: [box.scratch],
    env: probeVariables,
  };
  const added: Grant[] = [];
  for (const [kind, needed] of Object.entries(needs)) {
    const own = given.filter(({ name }) => name === `allow-${kind}`);
    // A flag takes the place of the set's entry of its kind.
    const inSet = own.length > 0 ? [] : (asTable(set[kind]).allow ?? set[kind]);
    if (inSet === true || own.some(({ list }) => list === undefined)) continue;
    const list = [...asStrings(inSet), ...needed].map((item) => item.replaceAll(',', ',,')).join();
    added.push({ name: `allow-${kind}`, list });
  }
  return [...given, ...added].map(toFlag);
}

/** `-RW` is two of them. */
function parseGrants({ words: [word = ''] }: ScriptFlag): Grant[] {
  const [, long, short = '', list] = permissionFlag.exec(word) ?? [];
  if (long) return [{ name: long, list }];
  return [...short].map((letter, at) => ({
    name: letters[letter] ?? '',
    list: at === short.length - 1 ? list : undefined,
  }));
}

function chosenSet(given: Grant[], config: Record<string, unknown>): Record<string, unknown> {
  const choice = given.find(({ name }) => name === 'permission-set');
  const set = choice && (choice.list ?? pickValue(config, 'test', 'permissions') ?? 'default');
  return asTable(typeof set === 'string' ? pickValue(config, 'permissions', set) : set);
}

function toFlag({ name, list }: Grant): string {
  return list === undefined ? `--${name}` : `--${name}=${list}`;
}
