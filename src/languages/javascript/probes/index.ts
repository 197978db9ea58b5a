import type { Probes } from '../../contract/probes.js';
import { instrument } from './instrument.js';
import { enter } from './runtime-access.js';
import { workerCommand } from './worker-command.js';

export const probes: Probes = { instrument, enter, workerCommand };
