import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { createFolder } from '../support/folder.js';

const player = fileURLToPath(new URL('play-events.mjs', import.meta.url));

export const inTerminal = ['python3', '-c', 'import pty, sys; pty.spawn(sys.argv[1:])'];

/** Runs the events through `openOutput` in a process of its own, started by `wrapper` if there is one. */
export function play(events, { root = createFolder(), options = {}, env = {}, wrapper = [] } = {}) {
  const script = join(createFolder({ 'events.json': JSON.stringify({ events, options }) }), 'events.json');
  const [program, ...args] = [...wrapper, process.execPath, player, script];
  return execa(program, args, {
    cwd: root,
    stdin: 'ignore',
    env: { DBUS_SESSION_BUS_ADDRESS: 'disabled:', TERM: 'xterm', NO_COLOR: '', ...env },
  });
}
