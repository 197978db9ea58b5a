import { execFileSync } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { openBox } from '../../src/sandbox/box.js';
import { bubblewrap } from '../../src/sandbox/bubblewrap.js';
import { createSandbox, probeSandboxes } from '../../src/sandbox/choose.js';
import { none } from '../../src/sandbox/none.js';
import { sandboxExec } from '../../src/sandbox/sandbox-exec.js';
import { readSettings } from '../../src/sandbox/settings.js';
import { unshare } from '../../src/sandbox/unshare.js';

const probes = await probeSandboxes({});
export const isolating = [bubblewrap, unshare, sandboxExec].filter((backEnd) =>
  probes.some(({ name, works }) => works && name === backEnd.name),
);
export const backEnds = [...isolating, none];

/** Each back end as Ghost would use it, and those that mount also as on a machine without overlays. */
export const setUps = [
  ...backEnds.map((backEnd) => ({ title: backEnd.name, backEnd })),
  ...backEnds
    .filter(({ mounts }) => mounts)
    .map((backEnd) => ({ title: `${backEnd.name} on a copy`, backEnd, view: 'copy' })),
];

export async function open({ backEnd, view }, request, variables = {}) {
  const settings = readSettings(variables);
  const whole = { readable: [], ...request };
  const box = await (view
    ? openBox(backEnd, settings, whole, view)
    : createSandbox(backEnd, settings).open(whole));
  onTestFinished(() => box.close());
  return box;
}

export function shell(box, script, { args = [], env = {}, ...limits } = {}) {
  const command = { file: '/bin/sh', args: ['-c', script, 'sh', ...args], cwd: box.root, env };
  return box.start(command, { timeMs: 120_000, ...limits });
}

export function node(box, program, { args = [], env = {}, ...limits } = {}) {
  const command = { file: process.execPath, args: ['-e', program, ...args], cwd: box.root, env };
  return box.start(command, { timeMs: 120_000, ...limits });
}

/** What each path holds inside the box, or null. */
export async function readInside(box, paths) {
  const script = 'for path; do cat "$path" 2>/dev/null || printf "<null>"; printf "<end>"; done';
  const { output } = await shell(box, script, { args: paths }).exit;
  const contents = output.split('<end>').map((text) => (text === '<null>' ? null : text));
  return Object.fromEntries(paths.map((path, index) => [path, contents[index]]));
}

export function processesNaming(word) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return lines.split('\n').filter((line) => line.includes(word));
}
