// Runs in the sandbox. Usage: bridge-program.mjs <folder> <port,port>. Leads each port to the socket <folder>/<port>.
import { once } from 'node:events';
import { closeSync, openSync, writeSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';

const [folder = '', ports = ''] = process.argv.slice(2);

for (const port of ports.split(',')) {
  await listen(port, '127.0.0.1');
  // A kernel may have no IPv6.
  await listen(port, '::1').catch(() => {});
}
writeSync(1, 'listening');
closeSync(1);
// Node aborts when it closes a socket that was given a standard descriptor.
openSync('/dev/null', 'w');

async function listen(port: string, host: string): Promise<void> {
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const target = connect({ path: `${folder}/${port}`, allowHalfOpen: true });
    pass(client, target);
    pass(target, client);
  });
  await once(server.listen({ host, port: Number(port) }), 'listening');
}

function pass(from: Socket, to: Socket): void {
  from.on('error', () => to.destroySoon()).pipe(to);
}
