// Installs the probes, and records a call's comparisons to guide the search for inputs.
import { createRequire } from 'node:module';
import type { ComparisonTrace, Evaluation } from '../../../contracts/worker.js';

const probesKey = Symbol.for('ghost.probes');

/** The worker's side of what instrumented code calls. Inside a runner, it is there already. */
export const probes: {
  exhausted: boolean;
  onCompare: ((comparison: number, left: unknown, right: unknown) => void) | undefined;
  reset(mutant: number | undefined, steps: number, record: boolean[]): void;
} = Reflect.get(globalThis, probesKey) ?? createRequire(import.meta.url)('../probes/runtime/probes.cjs');

Object.defineProperty(globalThis, probesKey, { value: probes });

const longestOperand = 60;
const longestPattern = 2000;
const maxPatterns = 16;
const { exec } = RegExp.prototype;

/** What one call compares its values with, and matches them against. */
export class Trace {
  private readonly compared = new Map<number, ComparisonTrace>();
  private readonly patterns = new Set<string>();

  constructor(private readonly wanted: Evaluation['trace']) {}

  start(): void {
    if (this.wanted) probes.onCompare = (id, left, right) => this.note(id, plain(left), plain(right));
    if (this.wanted !== 'patterns') return;
    const { patterns } = this;
    // `test`, `match`, `replace` and `split` all go through an `exec` that was replaced.
    RegExp.prototype.exec = function (this: RegExp, text: string) {
      if (patterns.size < maxPatterns && this.source.length <= longestPattern) patterns.add(this.source);
      return exec.call(this, text);
    };
  }

  /** The worker's own patterns are none of the call's. */
  stopPatterns(): void {
    if (this.wanted === 'patterns') RegExp.prototype.exec = exec;
  }

  stop(): { compared?: ComparisonTrace[]; patterns?: string[] } {
    probes.onCompare = undefined;
    this.stopPatterns();
    const patterns = this.patterns.size > 0 ? [...this.patterns] : undefined;
    return this.wanted ? { compared: [...this.compared.values()], patterns } : {};
  }

  private note(id: number, left?: number | string, right?: number | string): void {
    if (left === undefined || right === undefined || typeof left !== typeof right) return;
    const side = toSide(left, right);
    const known = this.compared.get(id);
    if (!known) this.compared.set(id, { id, sides: side, left, right });
    else {
      known.sides |= side;
      if (gap(left, right) < gap(known.left, known.right)) Object.assign(known, { left, right });
    }
  }
}

/** A bit of `ComparisonTrace.sides`. */
function toSide(left: number | string, right: number | string): number {
  if (left < right) return 1;
  return left === right ? 2 : 4;
}

function plain(value: unknown): number | string | undefined {
  if (typeof value === 'string') return value.length <= longestOperand ? value : undefined;
  const number = typeof value === 'bigint' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

function gap(left: number | string, right: number | string): number {
  return typeof left === 'number' && typeof right === 'number'
    ? Math.abs(left - right)
    : Number(left !== right);
}
