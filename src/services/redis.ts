// How to start a throwaway Redis, or Valkey in its place.
import { GhostError } from '../project/error.js';
import type { ServiceKind } from './service-kind.js';
import { findProgram, listInstallation } from './service-kind.js';

const usualFolders = ['/opt/homebrew/bin', '/home/linuxbrew/.linuxbrew/bin'];

export const redis: ServiceKind = {
  title: 'Redis',
  port: 6379,
  defaults: { scheme: 'redis' },
  schemes: /^(redis|valkey)s?$/,
  variables: {
    url: ['REDIS_URL'],
    host: ['REDIS_HOST'],
    port: ['REDIS_PORT'],
    user: ['REDIS_USER', 'REDIS_USERNAME'],
    password: ['REDIS_PASSWORD'],
    database: [],
  },
  hostNames: ['redis', 'valkey', 'cache'],
  clientVariables: () => ({}),
  describe(port, { users, password }, user) {
    const program = findProgram(['redis-server', 'valkey-server'], user, usualFolders);
    if (!program) {
      throw new GhostError(
        'service-missing',
        "ghost.toml asks for Redis, but there is no `redis-server` on the PATH or in the usual folders.\nInstall it (`sudo apt install redis-server`, `brew install redis` or conda's `redis-server`). For one that runs in Docker, remove the service and run `ghost allow port " +
          `${port}\`.`,
      );
    }
    const argv = [
      ...[program, '--port', String(port), '--bind', '127.0.0.1', '--dir', '.'],
      // It saves as it stops only if it has a rule for saving. This one never comes due.
      ...['--save', '31536000', '1'],
      ...(password ? ['--requirepass', password] : []),
      ...users.filter((name) => name !== 'default').flatMap(allowUser),
    ];
    const known = { readyText: 'Ready to accept connections', stopSignal: 'SIGTERM' as const };
    return {
      server: { title: redis.title, port, init: [], argv, known },
      readable: listInstallation(program, 'redis'),
    };
  },
};

/** With any password, every key, every channel and every command. */
function allowUser(name: string): string[] {
  return ['--user', name, 'on', 'nopass', '~*', '&*', '+@all'];
}
