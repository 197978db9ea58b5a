import type { Conditions } from '../../../contracts/probes.js';
import { shipped } from '../../../project/shipped.js';

/** A built-in name, so that it shows in no module; a dunder, so that no class mangles it. */
export const ghost = '__ghost__';

/** An expression for the runtime, which loads it if need be. */
export function loadRuntime(): string {
  const path = JSON.stringify(shipped('runners/python/probes/boot.py'));
  const code = `__import__("importlib.machinery").machinery.SourceFileLoader("boot", ${path}).get_code("boot")`;
  const boot = `__import__("builtins").exec(${code}, {"__file__": ${path}, "__name__": "boot"})`;
  return `(__import__("builtins").__dict__.get("${ghost}") or ${boot} or ${ghost})`;
}

export function enter({ label, mutant, clockShiftMs, timeZone }: Conditions): string {
  const values = [label, mutant, clockShiftMs ?? 0, timeZone];
  return `${loadRuntime()}.enter(${values.map((value) => JSON.stringify(value) ?? 'None').join(', ')})`;
}

export function leave(): string {
  return `${loadRuntime()}.leave()`;
}

/** `original`, unless one of the mutants is on. */
export function switched(original: string, alternatives: [number | undefined, string][]): string {
  const taken = alternatives.filter(([id]) => id !== undefined);
  return `(${taken.map(([id, code]) => `${code} if ${isOn(id)} else `).join('')}${original})`;
}

export function isOn(mutant: number | undefined): string {
  return `${ghost}.mutant == ${mutant}`;
}
