// A runner ends its process without waiting for what the tests left behind. In a longer run, that work is done.
const { executionAsyncResource } = require('node:async_hooks');
const { clearTimeout, setTimeout } = require('node:timers');
const { onTimer } = require('./timers.cjs');
const { owners } = require('./watch.cjs');

const maxTurns = 50;
const turnMs = 5;
const timers = new Map();
const lateErrors = {
  uncaughtException: 'an error that nothing catches',
  unhandledRejection: 'a rejection that nothing handles',
};

/** `fallback` gives the owner of what happens in no owner's context. */
function trackLeftovers(bystander, fallback) {
  // Until a store has been entered, Node does not follow promises, and the first test's would reach them all.
  if (!fallback) owners.enterWith(undefined);
  const findTest = () => owners.getStore() ?? fallback?.();
  onTimer((timer) => {
    const owner = findTest();
    if (owner) timers.set(timer, owner);
  });
  // The runner would lay the error at whichever test is running, or at none. So it does not hear of it.
  process.emit = new Proxy(process.emit, {
    apply(emit, self, values) {
      const [event, error] = values;
      if (!Object.hasOwn(lateErrors, event)) return Reflect.apply(emit, self, values);
      const test = findTest();
      const owner = test ?? bystander;
      owner.noteLeftover(describeLateError(event, error), findTimerOrigin(owner, executionAsyncResource()));
      return test ? true : Reflect.apply(emit, self, values);
    },
  });
}

/** An effect says more than the timer that leads to it, so what is still open is noted last. */
async function finishLeftovers(finished) {
  await fireTimers();
  for (const owner of finished) owner.noteHeld();
}

/** Fires the tests' timers ahead of their time, and waits for the file operations under way. */
async function fireTimers() {
  for (let turn = 0; turn < maxTurns; turn++) {
    await new Promise((resume) => owners.run(undefined, setTimeout, resume, turnMs));
    const pending = [...timers].filter(([timer]) => !timer._destroyed);
    timers.clear();
    for (const [timer, owner] of pending) owners.run(owner, fire, timer, owner);
    const usesFiles = process.getActiveResourcesInfo?.().some((type) => /^(?:FSReq|CloseReq)/.test(type));
    if (pending.length === 0 && !usesFiles) return;
  }
}

async function fire(timer, owner) {
  const { _onTimeout: callback, _timerArgs: values = [] } = timer;
  const held = owner.held.find((one) => one.resource === timer);
  if (held?.isOpen()) held.wasLeft = true;
  clearTimeout(timer);
  try {
    await callback.apply(timer, values);
  } catch (error) {
    if (held) owner.noteEffect(describeLateError('uncaughtException', error));
  }
}

function findTimerOrigin(owner, resource) {
  return owner.held.find((one) => one.resource === resource)?.origin;
}

function describeLateError(event, error) {
  const [firstLine] = String(error?.message ?? error).split('\n');
  return `it leaves ${lateErrors[event]} (${firstLine})`;
}

module.exports = { finishLeftovers, trackLeftovers };
