import type { Probes } from '../../../contracts/probes.js';
import { instrument } from './instrument.js';
import { enter, leave } from './runtime-access.js';

export const probes: Probes = { instrument, enter, leave };
