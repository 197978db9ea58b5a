// What instrumented code calls. It is evaluated as one piece of text in the realm of the code under test,
// so it can require nothing, and the errors that its operators throw are of that realm's classes.
const { openSync, writeSync } = process.getBuiltinModule('fs');
const { stringify } = JSON;
// Jest hands tests a copy of `process`, on which TZ has no effect.
const realProcess = process.getBuiltinModule('vm').runInThisContext('process');
const { env } = realProcess;
const effects = realProcess[Symbol.for('ghost.effects')];
const reads = realProcess[Symbol.for('ghost.reads')];

const stepsForMutant = 20_000_000;
const log = env.GHOST_PROBE_LOG ? openSync(env.GHOST_PROBE_LOG, 'a') : undefined;
const mutantOfRun = env.GHOST_MUTANT ? Number(env.GHOST_MUTANT) : undefined;

const takenByLabel = new Map([['', []]]);
let label = '';
let taken = takenByLabel.get('');
let unwritten = '';
let budget = mutantOfRun === undefined ? Infinity : stepsForMutant;
// Nothing marks a test's start in a whole run, so there the budget is for one call of one function.
let stepsByFunction = mutantOfRun === undefined ? undefined : [];
let steps = 0;

const probes = {
  mutant: mutantOfRun,
  exhausted: false,
  /** The left operand of the short-circuit that was last asked about. */
  left: undefined,
  /** A worker that traces sets this, and is told of every comparison. */
  onCompare: undefined,

  enter(conditions) {
    label = conditions.label;
    if (!takenByLabel.has(label)) takenByLabel.set(label, []);
    const mutant = conditions.mutant ?? mutantOfRun;
    probes.reset(mutant, mutant === undefined ? Infinity : stepsForMutant, takenByLabel.get(label));
    shiftClock(conditions.clockShiftMs ?? 0);
    setTimeZone(conditions.timeZone);
    effects?.enter(label);
    reads?.enter(label);
  },

  leave() {
    reads?.enter(undefined);
    return effects?.leave();
  },

  /** Branches are recorded by setting `record[id]`. */
  reset(mutant, allowedSteps, record) {
    probes.mutant = mutant;
    probes.exhausted = false;
    budget = allowedSteps;
    steps = 0;
    stepsByFunction = undefined;
    taken = record;
  },

  hit(branch) {
    if (taken[branch]) return;
    taken[branch] = true;
    if (log !== undefined) write(`${stringify({ label, branch })}\n`);
  },

  called(branch) {
    probes.hit(branch);
    if (stepsByFunction) stepsByFunction[branch] = 0;
    else if (++steps > budget) giveUp();
  },

  loop(branch, entry) {
    probes.hit(branch);
    if (stepsByFunction) steps = stepsByFunction[entry] = (stepsByFunction[entry] ?? 0) + 1;
    else steps++;
    if (steps > budget || probes.exhausted) giveUp();
  },

  caught(branch) {
    if (probes.exhausted) giveUp();
    probes.hit(branch);
  },

  test(branch, value, forcedTrue = -1, forcedFalse = -1) {
    const holds = probes.mutant === forcedTrue || (probes.mutant !== forcedFalse && !!value);
    probes.hit(holds ? branch : branch + 1);
    return holds;
  },

  // These three say whether the right operand is evaluated.
  and: (branch, left, swap = -1) => keep(branch, left, left) !== (probes.mutant === swap),
  or: (branch, left, swap = -1) => keep(branch, left, left) === (probes.mutant === swap),
  coalesce(branch, left, swap = -1) {
    const present = keep(branch, left, left !== null && left !== undefined);
    return probes.mutant === swap ? !!left : !present;
  },

  compare(comparison, operator, left, right) {
    probes.onCompare?.(comparison, left, right);
    return operator(left, right);
  },
  returned: (mutant, value) => (probes.mutant === mutant ? undefined : value),

  operators: {
    '<': (a, b) => a < b,
    '<=': (a, b) => a <= b,
    '>': (a, b) => a > b,
    '>=': (a, b) => a >= b,
    // biome-ignore lint/suspicious/noDoubleEquals: stands for this very operator
    '==': (a, b) => a == b,
    // biome-ignore lint/suspicious/noDoubleEquals: stands for this very operator
    '!=': (a, b) => a != b,
    '===': (a, b) => a === b,
    '!==': (a, b) => a !== b,
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => a / b,
    '%': (a, b) => a % b,
    '**': (a, b) => a ** b,
    '&': (a, b) => a & b,
    '|': (a, b) => a | b,
    '^': (a, b) => a ^ b,
    '<<': (a, b) => a << b,
    '>>': (a, b) => a >> b,
    '>>>': (a, b) => a >>> b,
    '!x': (x) => !x,
    '-x': (x) => -x,
    '~x': (x) => ~x,
    x: (x) => x,
  },
};

function keep(branch, left, holds) {
  const result = probes.test(branch, holds);
  probes.left = left;
  return result;
}

function giveUp() {
  probes.exhausted = true;
  throw new Error('Ghost stopped a loop that does not end.');
}

function write(line) {
  unwritten += line;
  try {
    writeSync(log, unwritten);
    unwritten = '';
  } catch {
    // A test has replaced the file system under us; the next hit tries again.
  }
}

let RealDate;
let ShiftedDate;

function shiftClock(shiftMs) {
  if (ShiftedDate) {
    if (globalThis.Date === ShiftedDate) globalThis.Date = RealDate;
    RealDate.prototype.constructor = RealDate;
    ShiftedDate = undefined;
  }
  // Fake timers are the test's own clock.
  if (!shiftMs || !Function.prototype.toString.call(Date).includes('[native code]')) return;
  const Real = Date;
  const now = () => Real.now() + (reads?.isClockSet() ? 0 : shiftMs);
  // biome-ignore lint/suspicious/noShadowRestrictedNames: it takes the place of Date, name and all
  ShiftedDate = function Date(...parts) {
    if (!new.target) return new Real(now()).toString();
    return Reflect.construct(Real, parts.length > 0 ? parts : [now()], new.target);
  };
  RealDate = Real;
  Object.assign(ShiftedDate, { now, parse: Real.parse, UTC: Real.UTC, prototype: Real.prototype });
  Real.prototype.constructor = ShiftedDate;
  globalThis.Date = ShiftedDate;
}

function setTimeZone(zone) {
  // Kept on the process, which outlives this realm when a runner goes on to another test file.
  const key = Symbol.for('ghost.timeZone');
  if (zone === undefined && !realProcess[key]) return;
  if (log !== undefined && !process.getBuiltinModule('worker_threads').isMainThread)
    write('{"zoneIsFixed":true}\n');
  realProcess[key] ??= { before: env.TZ };
  const next = zone ?? realProcess[key].before;
  if (next === undefined) delete env.TZ;
  else env.TZ = next;
  if (zone === undefined) delete realProcess[key];
}

module.exports = probes;
