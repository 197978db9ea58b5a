// Follows the timers, servers, sockets, watchers and files that the project's code opens.
const dgram = require('node:dgram');
const fs = require('node:fs');
const net = require('node:net');
const { dirname } = require('node:path');
const { findOrigin } = require('./caller.cjs');
const { intercept } = require('./intercept.cjs');
const { onTimer } = require('./timers.cjs');

/** A library's shorter timers only put its work off for a turn, as React's do. */
const longDelayMs = 1000;

function watchHandles(paths, findOwner) {
  /** `isOpen` gets the origin. */
  function hold(what, isOpen, resource) {
    const owner = findOwner();
    const origin = owner && findOrigin(paths.root);
    if (origin)
      owner.held.push({ text: `it leaves ${what}`, origin, isOpen: () => isOpen(origin), resource });
  }

  /** For what does not say whether it is open. */
  function holdUntil(what, resource, endings) {
    let isOpen = true;
    for (const name of endings) intercept(resource, name, { before: () => (isOpen = false) });
    hold(what, () => isOpen, resource);
  }

  onTimer((timer) => hold('a timer running', ({ isDirect }) => isPending(timer, isDirect), timer));
  watchSockets(hold, holdUntil);
  for (const name of ['watch', 'watchFile'])
    intercept(fs, name, {
      after: (watcher) => holdUntil('a file watcher open', watcher, ['close', 'stop', 'unref']),
    });
  watchOpenFiles(hold, paths);
}

function isPending(timer, isDirect) {
  if (timer._destroyed || !timer.hasRef()) return false;
  return isDirect || Boolean(timer._repeat) || timer._idleTimeout >= longDelayMs;
}

function watchSockets(hold, holdUntil) {
  // A handle comes only once the host's name is resolved.
  const holdsProcess = (socket) => socket._handle?.hasRef?.() !== false;
  intercept(net.Server.prototype, 'listen', {
    after: (server) => hold('a server listening', () => server.listening && holdsProcess(server), server),
  });
  intercept(net.Socket.prototype, 'connect', {
    after(socket) {
      // A library's pool outlasts the request that filled it.
      hold(
        'a socket open',
        ({ isDirect }) => isDirect && isStreaming(socket) && holdsProcess(socket),
        socket,
      );
    },
  });
  intercept(dgram.Socket.prototype, 'bind', {
    after: (socket) => holdUntil('a socket open', socket, ['close', 'unref']),
  });
  for (const name of ['serve', 'listen'])
    intercept(globalThis.Bun ?? globalThis.Deno, name, {
      after: (server) => holdUntil('a server listening', server, ['stop', 'shutdown', 'close', 'unref']),
    });
}

function watchOpenFiles(hold, paths) {
  const open = 'a file open';
  const descriptors = new Map();
  intercept(fs, 'openSync', {
    after(descriptor, [path]) {
      // The probes keep their log open.
      if (dirname(paths.locate(path)) === paths.scratch) return;
      const opening = {};
      descriptors.set(descriptor, opening);
      hold(open, () => descriptors.get(descriptor) === opening);
    },
  });
  for (const name of ['close', 'closeSync'])
    intercept(fs, name, { before: ([descriptor]) => descriptors.delete(descriptor) });
  for (const name of ['createReadStream', 'createWriteStream'])
    intercept(fs, name, { after: (stream) => hold(open, () => isStreaming(stream)) });
  intercept(fs.promises, 'open', {
    after(opening) {
      let handle;
      hold(open, () => handle?.fd >= 0);
      opening.then((opened) => (handle = opened)).catch(() => {});
    },
  });
}

function isStreaming(stream) {
  return !stream.destroyed && !stream.writableEnded && !stream.readableEnded;
}

module.exports = { watchHandles };
