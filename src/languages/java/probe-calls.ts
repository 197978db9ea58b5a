// The calls of the probes that Java and Kotlin share.
import type { Conditions } from '../../contracts/probes.js';
import type { Spelling } from '../common/probes/form.js';

/** runners/junit/sandboxed/Probe.java. It is outside the file, so probes leave all that other files depend on as it was. */
export const probe = 'ghost_jvm.Probe';

export const calls: Pick<Spelling, 'hit' | 'install'> = { hit: (id) => `${probe}.hit(${id});`, install() {} };

/** A JVM's clock cannot be moved. */
export const enter = ({ label, mutant = -1, timeZone = '' }: Conditions): string =>
  `${probe}.enter("${label}", ${mutant}, "${timeZone}");`;
