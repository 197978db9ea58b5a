const dgram = require('node:dgram');
const dns = require('node:dns');
const net = require('node:net');

const loopback = /^(?:localhost|(?:::ffff:)?127(?:\.\d{1,3}){3}|::1?|0\.0\.0\.0)$/;
/** The servers and datagram sockets of this process. */
const listeners = new Set();

function watchNetwork(wrap, effectOnFile) {
  wrap(net.Server.prototype, 'listen', (values, server) => {
    listeners.add(server);
    const { path } = readEndpoint(values);
    return path && !path.startsWith('\0') && effectOnFile('creates', path);
  });
  wrap(net.Socket.prototype, 'connect', (values) => connects(net.Server, readEndpoint(values)));
  wrap(dgram.Socket.prototype, 'bind', (_, socket) => void listeners.add(socket));
  wrap(dgram.Socket.prototype, 'connect', (values) => connects(dgram.Socket, readEndpoint(values)));
  wrap(dgram.Socket.prototype, 'send', ([, ...rest]) => {
    // An offset and a length may come first. Without a port, the socket was connected before.
    const values = typeof rest[1] === 'number' ? rest.slice(2) : rest;
    return Number(values[0]) > 0 && connects(dgram.Socket, readEndpoint(values));
  });

  const resolves = ([name]) => `it looks up ${name} on the network`;
  for (const api of [dns, dns.promises]) {
    wrap(api, 'lookup', ([name]) => name && name !== 'localhost' && !net.isIP(name) && resolves([name]));
    wrap(api, 'lookupService', resolves);
    for (const name of Object.keys(api).filter((key) => /^(?:resolve|reverse)/.test(key))) {
      wrap(api, name, resolves);
      wrap(api.Resolver.prototype, name, resolves);
    }
  }
}

/** `net.connect` passes its arguments on as an array. */
function readEndpoint([first, host]) {
  if (Array.isArray(first)) return readEndpoint(first);
  if (typeof first === 'object' && first !== null) return first;
  if (typeof first === 'string' && Number.isNaN(Number(first))) return { path: first };
  return { port: first, host: typeof host === 'string' ? host : undefined };
}

function connects(kind, { path, port, host }) {
  const name = host || 'localhost';
  const fits = (address) => (path ? address === path : address?.port === Number(port) && loopback.test(name));
  const isOwn = [...listeners].some((listener) => listener instanceof kind && fits(readAddress(listener)));
  return !isOwn && `it connects to ${path || `${name}:${port}`}`;
}

function readAddress(listener) {
  try {
    return listener.address();
  } catch {
    // A datagram socket that is closed.
    return undefined;
  }
}

module.exports = { connectsToServer: (endpoint) => connects(net.Server, endpoint), watchNetwork };
