// Watches the environment's variables. One is pinned once the test or the suite's set-up has set it or removed it.
const { isMainThread } = require('node:worker_threads');
const { findWriter } = require('./reader.cjs');
const { watch } = require('./sources.cjs');

/** Kept from the first write, to tell what a hook has set from what it has put back. */
const valuesOfMachine = new Map();
const pinnedForAll = new Set();
const watched = new WeakSet();

function watchVariables(realm, reads) {
  const { process: owner, Deno } = realm;
  // Only the process's own environment moves its time zone.
  const setsZone = owner === process && isMainThread;

  function read(name, value) {
    const wasSet = valuesOfMachine.has(name) && valuesOfMachine.get(name) !== value;
    if (wasSet || pinnedForAll.has(name) || reads.test.pinned.has(name)) return;
    // Vitest and jest set it themselves, and libraries ask for it all the time.
    if (name !== 'NODE_ENV' || value !== 'test') reads.note('variable', name, { value });
  }

  function write(name, before, after) {
    if (name === 'TZ' && !setsZone) return;
    const writer = findWriter(reads.root);
    if (writer === 'loader') valuesOfMachine.set(name, after);
    else if (!valuesOfMachine.has(name)) valuesOfMachine.set(name, before);
    if (writer === 'set-up' && !reads.test.label) pinnedForAll.add(name);
    if (writer === 'test') reads.test.pinned.add(name);
  }

  if (watched.has(owner.env)) return;
  const env = new Proxy(owner.env, {
    get(real, name) {
      const value = real[name];
      if (typeof name === 'string' && !(name in Object.prototype)) read(name, value);
      return value;
    },
    has(real, name) {
      if (typeof name === 'string') read(name, real[name]);
      return name in real;
    },
    ownKeys(real) {
      // A library that parses the environment lists it, whichever variables it then uses.
      reads.note('environment', 'process.env', { direct: true });
      return Reflect.ownKeys(real);
    },
    set(real, name, value) {
      write(name, real[name], String(value));
      return Reflect.set(real, name, value);
    },
    deleteProperty(real, name) {
      write(name, real[name], undefined);
      return Reflect.deleteProperty(real, name);
    },
  });
  watched.add(env);
  owner.env = env;

  if (!Deno) return;
  const get = Deno.env.get.bind(Deno.env);
  for (const name of ['get', 'has']) watch(Deno.env, name, ([key]) => read(key, get(key)));
  watch(Deno.env, 'toObject', () => reads.note('environment', 'Deno.env', { direct: true }));
  for (const name of ['set', 'delete']) watch(Deno.env, name, ([key, value]) => write(key, get(key), value));
}

module.exports = { watchVariables };
