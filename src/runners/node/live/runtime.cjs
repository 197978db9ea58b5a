// What code that is rewritten for the live comparison calls. It logs a `LiveRecord` (contracts/live.ts) for each test.
const { appendFileSync } = require('node:fs');
const { isMap, isPromise, isProxy, isSet } = require('node:util').types;
const { projectClasses, readField, takeSnapshot, unreadable } = require('./snapshot.cjs');

const { stringify } = JSON;
const { then } = Promise.prototype;
const logPath = process.env.GHOST_PROBE_LOG;
/** For each function and each site, in one test. */
const maxCalls = 25;
const maxRecordLength = 1_000_000;
/** Where the receiver cannot be seen, these are taken to be the language's own. */
const builtInMethod =
  /^(push|pop|shift|unshift|splice|sort|reverse|forEach|map|filter|set|add|clear|append|join|then|catch|finally)$/;
const savesReceiver = /^(save|\$save|insert|persist)$/;

/** The test that is running. */
let test;

/** Stands in for the test map's recorder, which every runner tells where a test begins and ends. */
const testFollower = {
  running: 0,
  belongTo: () => testFollower,
  beginTest(file, titles) {
    // Of tests that run at once, none can be told from the others.
    const isAlone = testFollower.running++ === 0;
    test = isAlone
      ? { id: [file, ...titles], events: [], counts: new Map(), open: [], serial: 0 }
      : undefined;
  },
  endTest() {
    testFollower.running = Math.max(0, testFollower.running - 1);
    const line = test ? stringify({ live: { test: test.id, events: test.events } }) : '';
    test = undefined;
    if (line && line.length <= maxRecordLength) appendFileSync(logPath, `${line}\n`);
  },
  finish: () => testFollower.endTest(),
  stop() {},
};

class Call {
  ending = 'returned';
  value = undefined;

  constructor(id, holders, isGenerator) {
    this.test = test;
    this.holders = holders;
    this.yields = isGenerator ? [] : undefined;
    this.event = { kind: 'call', function: id, serial: test.serial++, before: this.look() };
    test.open.push(this.event.serial);
  }

  returned(value) {
    this.value = value;
    return value;
  }

  yielded(value) {
    if (this.yields.length <= maxCalls) this.yields.push(takeSnapshot(value));
    return value;
  }

  delegated(values) {
    this.isDelegating = true;
    return values;
  }

  raised(error) {
    this.ending = 'raised';
    this.value = error;
  }

  /** Only a true promise is followed. To call `then` on anything else may be what runs a query. */
  leave() {
    if (this.ending === 'raised' || !isPromise(this.value)) return this.finish();
    const settle = (ending) => (value) => Object.assign(this, { ending, value }).finish();
    then.call(this.value, settle('returned'), settle('raised'));
  }

  finish() {
    const { test: own, event, ending } = this;
    own.open = own.open.filter((serial) => serial !== event.serial);
    own.events.push({ ...event, after: this.look(), ending, result: this.describeResult() });
  }

  describeResult() {
    const { yields } = this;
    if (!yields || this.ending === 'raised') return takeSnapshot(this.value);
    if (this.isDelegating || yields.length > maxCalls) return { kind: 'unknown' };
    return { kind: 'list', items: yields, length: yields.length };
  }

  look() {
    return this.holders.flatMap(([name, read]) => {
      try {
        return [[name, takeSnapshot(read())]];
      } catch {
        // This version has no such variable, or not yet.
        return [];
      }
    });
  }
}

const same = (value) => value;
const unwatched = { returned: same, yielded: same, delegated: same, raised() {}, leave() {} };

/** How often this has happened in the test, with this time. */
function count(key) {
  test.counts.set(key, (test.counts.get(key) ?? 0) + 1);
  return test.counts.get(key);
}

function noteFact(site, fact) {
  if (count(`${fact} ${site}`) === 1) test.events.push({ kind: 'fact', site, fact });
}

const runtime = {
  enter(id, receiver, given, outside, isGenerator) {
    if (!test || count(`call ${id}`) > maxCalls) return unwatched;
    const holders = given.map((value, at) => [`${at}`, () => value]);
    if (receiver !== undefined) holders.unshift(['this', () => receiver]);
    return new Call(id, [...holders, ...outside], isGenerator);
  },

  /** `keys` lead from `root` to the callee. Gives the arguments back. */
  ask(site, needsArguments, root, keys, given) {
    if (!test) return given;
    const calls = count(`site ${site}`);
    if (calls > maxCalls) {
      noteFact(site, 'overflowed');
      return given;
    }
    const name = keys.at(-1);
    const receiver = keys.slice(0, -1).reduce(readField, root ?? unreadable);
    if (name && (receiver === unreadable ? builtInMethod.test(name) : isBuiltIn(receiver))) return given;
    const event = { kind: 'outgoing', site, during: test.open.at(-1) };
    event.isDouble = isMock(name ? readField(receiver, name) : root);
    if (needsArguments || event.isDouble) {
      event.given = given.map((value, at) => [`${at}`, takeSnapshot(value)]);
      if (savesReceiver.test(name) && given.length === 0 && receiver !== unreadable)
        event.given.push(['this', takeSnapshot(receiver)]);
    }
    if (event.given || calls === 1) test.events.push(event);
    return given;
  },

  answer(site, value) {
    if (test && value === undefined) noteFact(site, 'gave-nothing');
    if (test && isPromise(value)) noteFact(site, 'gave-promise');
    return value;
  },
};

/** What is done to such a value shows in the result, or in the state. */
function isBuiltIn(value) {
  if (typeof value !== 'object' && typeof value !== 'function') return true;
  if (Array.isArray(value) || isMap(value) || isSet(value) || isPromise(value)) return true;
  if (isProxy(value)) return false;
  const type = readField(readField(value, 'constructor'), 'name');
  return (
    typeof type === 'string' && /^(URL|URLSearchParams|Headers|FormData|Date|RegExp|Buffer|Hash)$/.test(type)
  );
}

/** Of jest, vitest or sinon. node:test's are proxies. */
function isMock(callee) {
  if (typeof callee !== 'function') return false;
  return (
    isProxy(callee) || ['_isMockFunction', 'isSinonProxy'].some((mark) => readField(callee, mark) === true)
  );
}

function open(classes) {
  for (const name of classes) projectClasses.add(name);
  return runtime;
}

module.exports = { open, testFollower };
