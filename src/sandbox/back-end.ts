// What one way of confining a process must provide.
import type { BoxRequest, Sandbox } from '../contracts/sandbox.js';
import type { Settings } from './settings.js';
import type { Copy } from './view/copy.js';
import type { Shown } from './view/readable.js';

export interface BackEnd {
  name: Sandbox['name'];
  /** Whether it can mount, and so show the project at its real path. */
  mounts: boolean;
  /** The programs that it needs. */
  tools: string[];
  /** `folder` is empty, belongs to this one process and goes when it ends. */
  confine(plan: BoxPlan, folder: string): Promise<Confinement>;
}

/** What the processes of one box are to see. */
export interface BoxPlan extends Pick<BoxRequest, 'variables' | 'loopback' | 'forServers'> {
  /** The real project. */
  root: string;
  /** The box's own temporary folder. */
  folder: string;
  scratch: string;
  cache?: string;
  /** Without a copy, `folder` holds the layers of an overlay. */
  copy: Copy | undefined;
  shown: Shown;
  settings: Settings;
}

export interface Confinement {
  /** A command that runs the arguments appended to it, confined. */
  prefix: string[];
  home: string;
  temporary: string;
}

/** Otherwise its processes share the host's. */
export function hasOwnLoopback({ name }: Pick<Sandbox, 'name'>): boolean {
  return name === 'bubblewrap' || name === 'unshare';
}
