// What a probe of a component, a hook or a store calls, from inside its test. It ends the test with a `Sight` of contracts/ui.ts.
const { setTimeout: pause } = require('node:timers/promises');
const { readMembers, toJson } = require('./read-members.cjs');
const { readPage } = require('./read-page.cjs');
const { watchRequests } = require('./watch-requests.cjs');

const turnMs = 10;
const quietTurns = 4;
const mostTurns = 150;
/** A failure's message is cut at 4,000. */
const longestSight = 3600;
/** How React and its routers log an error that a boundary has caught. */
const caughtByBoundary = /The above error occurred|Error handled by React Router|React Router caught/;

/**
 * `tools` has `mark`, the options of `watchRequests`, and of Testing Library what applies: `act`, `cleanup`, `screen`.
 * `play` is the scene. It gets a `Watcher`.
 */
async function watchScene(realm, tools, play) {
  const watcher = new Watcher(realm, tools);
  try {
    await play(watcher);
    throw new Error(tools.mark + watcher.describe());
  } finally {
    watcher.stop();
  }
}

class Watcher {
  constructor(realm, tools) {
    Object.assign(this, { realm, tools, spies: {} });
    const before = realm.document?.body.childElementCount;
    tools.cleanup?.();
    this.needsUnmount = realm.document?.body.childElementCount < before;
    this.stored = readStorage(realm);
    this.requests = watchRequests(realm, tools);
    this.logError = realm.console.error;
    realm.console.error = (...parts) => {
      if (caughtByBoundary.test(parts.filter((part) => typeof part === 'string').join()))
        this.caught ??= parts.find((part) => part?.stack)?.message ?? 'an error boundary caught an error';
    };
  }

  /** `read` gives what the hook returned, or the store. A component has none. */
  async mounted(spies, read) {
    Object.assign(this, { spies, read });
    await this.settle();
  }

  /** `call` calls a member. */
  async call(call) {
    let returned;
    const start = () => {
      returned = call();
    };
    const { act = (work) => work() } = this.tools;
    act(start);
    this.isAsync = typeof returned?.then === 'function';
    if (this.isAsync) await act(async () => (returned = await returned));
    this.returned = toJson(returned);
    await this.settle();
  }

  /** Waits until nothing has changed for a while. */
  async settle() {
    this.early = new Set(this.look().facts.map((fact) => JSON.stringify(fact)));
    const { act = (work) => work() } = this.tools;
    let last;
    for (let turn = 0, quiet = 0; turn < mostTurns && quiet < quietTurns; turn++) {
      await act(async () => await pause(turnMs));
      const now = JSON.stringify([this.tools.screen ? this.realm.document.body.innerHTML : this.look()]);
      quiet = now === last && this.requests.pending === 0 ? quiet + 1 : 0;
      last = now;
    }
  }

  look() {
    const { facts, ...rest } = this.read ? readMembers(this.read()) : readPage(this.tools.screen);
    const calls = Object.entries(this.spies).flatMap(([name, { mock }]) =>
      mock.calls.length > 0
        ? { kind: 'call', name, count: mock.calls.length, ...toJson(mock.calls.at(-1)) }
        : [],
    );
    const returned = this.returned ? [{ kind: 'returned', ...this.returned }] : [];
    return { facts: [...this.requests.facts, ...calls, ...returned, ...facts], ...rest };
  }

  describe() {
    if (this.caught) throw new Error(this.caught);
    const { facts, actions, repeated } = this.look();
    const sight = {
      facts: facts.map((fact) => (this.early.has(JSON.stringify(fact)) ? fact : { ...fact, isLate: true })),
      actions: actions.slice(0, 8),
      repeated,
      isAsync: this.isAsync,
      goneLate: [...this.early].some((early) => !facts.some((fact) => JSON.stringify(fact) === early)),
      needsUnmount: this.needsUnmount,
      needsEmptyStorage: JSON.stringify(readStorage(this.realm)) !== JSON.stringify(this.stored),
    };
    while (JSON.stringify(sight).length > longestSight && sight.facts.length > 0) sight.facts.pop();
    return JSON.stringify(sight);
  }

  /** A scene may set `onStop`, to put back what outlives it. */
  stop() {
    this.onStop?.();
    this.realm.console.error = this.logError;
    this.requests.stop();
    if (!this.stored) return;
    this.realm.localStorage.clear();
    for (const [key, value] of this.stored) this.realm.localStorage.setItem(key, value);
  }
}

/** Nothing without a DOM. */
function readStorage({ document, localStorage }) {
  if (!document || typeof localStorage?.key !== 'function') return undefined;
  const keys = Array.from({ length: localStorage.length }, (_, at) => localStorage.key(at));
  return keys.map((key) => [key, localStorage.getItem(key)]);
}

module.exports = { watchScene };
