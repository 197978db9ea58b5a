import type { Probes } from '../../contract/probes.js';
import { instrument } from './instrument.js';
import { enter, leave } from './runtime-access.js';
import { watchEnvironment } from './watch-environment.js';
import { workerCommand } from './worker-command.js';

export const probes: Probes = { instrument, enter, leave, watchEnvironment, workerCommand };
