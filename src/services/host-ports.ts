// The host's own loopback: ports that `ghost allow port` opens to the tests, and ports that a service would need.
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import type { Sandbox } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import type { Server } from './protocol.js';

const loopbackHosts = ['127.0.0.1', '::1'];

/**
 * Leads the socket `<folder>/<port>` to that port of the host. The function that it gives ends that, and every
 * connection with it.
 */
export async function forwardPort(
  folder: string,
  port: number,
  listener: { onReached(): void; onRefused(): void },
): Promise<() => void> {
  const open = new Set<Socket>();
  let isClosed = false;
  const server = createServer({ allowHalfOpen: true }, async (client) => {
    open.add(client.on('error', () => {}).on('close', () => open.delete(client)));
    const target = await connectToHost(port);
    if (!target || isClosed || client.destroyed) {
      if (!target) listener.onRefused();
      client.destroy();
      target?.destroy();
      return;
    }
    listener.onReached();
    open.add(target.on('close', () => open.delete(target)));
    client.on('error', () => target.destroySoon()).pipe(target);
    target.on('error', () => client.destroySoon()).pipe(client);
  });
  // A socket's path may have only 107 bytes, and the temporary folder's may be longer.
  const descriptor = openSync(folder, 'r');
  await once(server.listen(`/proc/self/fd/${descriptor}/${port}`), 'listening');
  return () => {
    isClosed = true;
    server.close();
    closeSync(descriptor);
    for (const socket of open) socket.destroy();
  };
}

/** On a shared loopback, `setup` and the tests would reach whatever listens there, and take it for Ghost's. */
export async function refuseBusyPorts(servers: Server[], sandbox: Sandbox): Promise<void> {
  for (const { title, port } of servers) {
    const socket = await connectToHost(port);
    if (!socket) continue;
    socket.destroy();
    const why = sandbox.name === 'none' ? 'Without the sandbox' : 'On macOS';
    throw new GhostError(
      'service-failed',
      `Port ${port} of this machine is in use. ${why} the tests would reach that server, and not Ghost's own ${title}.\n` +
        'Stop that server, or give the service another `port` in ghost.toml.',
    );
  }
}

async function connectToHost(port: number): Promise<Socket | undefined> {
  for (const host of loopbackHosts) {
    const socket = connect({ host, port, allowHalfOpen: true, noDelay: true });
    try {
      await once(socket, 'connect');
      return socket;
    } catch {
      socket.destroy();
    }
  }
  return undefined;
}
