// What Ghost must know of a server to start it by name, as in `use = "postgresql"`.
import type { Variables } from '../contracts/project.js';
import type { Server } from './protocol.js';

/** What the tests may log in with. */
export interface Accounts {
  users: string[];
  databases: string[];
  password?: string;
}

export interface ServiceKind {
  title: string;
  port: number;
  /** For a URL that Ghost makes up. */
  defaults: { scheme: string; user?: string; database?: string };
  /** Matches the part of its URLs before `://`. */
  schemes: RegExp;
  /** The variables in which applications usually keep each setting, the likeliest first. */
  variables: Record<'url' | 'host' | 'port' | 'user' | 'password' | 'database', string[]>;
  /** What a compose file usually calls it. */
  hostNames: string[];
  /** What its client libraries take as defaults. */
  clientVariables(address: { port: number; user?: string; database?: string }): Record<string, string>;
  /** Throws if it is not installed. `readable` is what the sandbox must show for it. */
  describe(port: number, accounts: Accounts, user: Variables): { server: Server; readable: string[] };
}
