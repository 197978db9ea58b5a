// Watches the clock, the time zone, chance and the locale. A mock takes the place of what is watched.
const crypto = require('node:crypto');
const { syncBuiltinESMExports } = require('node:module');

const realNow = Date.now;
const { Collator } = Intl;
const startMs = realNow() - process.uptime() * 1000;
const uptime = process.uptime.bind(process);

const localMethod = /^([gs]et(FullYear|Month|Date|Day|Hours|Minutes|TimezoneOffset)|to(Date|Time)?String)$/;
/** `2024-01-15T10:00` and `Jan 15, 2024` are local times. `2024-01-15` and `…T10:00Z` are not. */
const textWithZone = /^[\d-]+$|(Z|GMT|UTC|:\d\d(\.\d+)? ?[+-]\d\d:?\d\d)\b/;
const formats = 'DateTimeFormat NumberFormat Collator PluralRules RelativeTimeFormat ListFormat DisplayNames';
/** Between them, these have the alphabets that sort plain words in another order than English does. */
const collations = 'en cs cy da es et fi haw hr hu lt lv pl sk sq sv tr uz vi'.split(' ');
let collators;

function watchSources(realm, reads) {
  watchDates(realm, reads);
  watchLocale(realm, reads);
  watch(realm.Math, 'random', () => {
    const value = reads.test.hasDrawn ? 'repeated' : undefined;
    if (reads.note('chance', 'Math.random', { value })) reads.test.hasDrawn = true;
  });
}

function watchCrypto(reads) {
  for (const name of ['randomUUID', 'randomBytes', 'randomFillSync'])
    watch(crypto, name, () => reads.note('id', `node:crypto.${name}`));
  watch(crypto, 'randomInt', () => reads.note('chance', 'node:crypto.randomInt'));
  const webCrypto = Object.getPrototypeOf(crypto.webcrypto);
  watch(webCrypto, 'randomUUID', () => reads.note('id', 'crypto.randomUUID'));
  watch(webCrypto, 'getRandomValues', () => reads.note('chance', 'crypto.getRandomValues'));
  if (!process.versions.deno) syncBuiltinESMExports();
}

/** Bun's `setSystemTime` sets the engine's own clock, and replaces no function. */
function isClockSet() {
  return Boolean(process.versions.bun) && Math.abs(realNow() - startMs - uptime() * 1000) > 1000;
}

function watchDates(realm, reads) {
  const readClock = () => isClockSet() || reads.note('clock', 'Date');
  // What is made from a local time and read as one is the same in every zone.
  const readZone = (name) =>
    reads.test.hasLocalDate || reads.test.pinned.has('TZ') || reads.note('zone', name);
  const { prototype } = realm.Date;
  watch(realm.Date, 'now', readClock);
  watch(realm, 'Date', (parts, isNew) => {
    if (parts.length === 0 || !isNew) readClock();
    else if (parts.length > 1 || (typeof parts[0] === 'string' && !textWithZone.test(parts[0])))
      reads.test.hasLocalDate = true;
  });
  prototype.constructor = realm.Date;
  for (const name of Object.getOwnPropertyNames(prototype).filter((one) => localMethod.test(one)))
    watch(prototype, name, () => readZone(name));
  for (const name of ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'])
    watch(prototype, name, ([, options]) => options?.timeZone || readZone(name));
  watch(realm.Intl, 'DateTimeFormat', ([, options]) => options?.timeZone || readZone('Intl.DateTimeFormat'));
  watchFormatOfNow(
    realm,
    ([date]) => date !== undefined || isClockSet() || reads.note('clock', 'Intl.DateTimeFormat'),
  );
}

/** Given no date, a formatter asks the engine for the time, and no `Date` is made. */
function watchFormatOfNow(realm, tell) {
  const { prototype } = realm.Intl.DateTimeFormat;
  watch(prototype, 'formatToParts', tell);
  // `format` is a getter, which gives a function that is bound to its formatter.
  const original = Object.getOwnPropertyDescriptor(prototype, 'format').get;
  Object.defineProperty(prototype, 'format', {
    get() {
      const bound = { format: original.call(this) };
      watch(bound, 'format', tell);
      return bound.format;
    },
  });
}

function watchLocale(realm, reads) {
  const read = (name, locale) => locale?.length > 0 || reads.note('locale', name, { direct: true });
  for (const name of formats.split(' ')) watch(realm.Intl, name, ([locale]) => read(`Intl.${name}`, locale));
  for (const { prototype } of [realm.Date, realm.Number, realm.BigInt])
    for (const name of ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'])
      if (Object.hasOwn(prototype, name)) watch(prototype, name, ([locale]) => read(name, locale));
  const text = realm.String.prototype;
  // Only Turkish and its like have capitals of their own, and only for this letter.
  for (const name of ['toLocaleUpperCase', 'toLocaleLowerCase'])
    watch(text, name, ([locale], _, self) => /[iIİı]/.test(self) && read(name, locale));
  watch(text, 'localeCompare', ([other, locale], _, self) => {
    if (!locale && reads.test.label && isOrderDisputed(self, other)) read('localeCompare');
  });
}

function isOrderDisputed(one, other) {
  collators ??= collations.map((locale) => new Collator(locale));
  return new Set(collators.map((collator) => collator.compare(one, other))).size > 1;
}

/** `tell` gets each call's arguments, whether it has `new`, and its `this`. */
function watch(holder, name, tell) {
  if (typeof holder?.[name] !== 'function') return;
  const watched = new Proxy(holder[name], {
    apply(original, self, values) {
      tell(values, false, self);
      return Reflect.apply(original, self, values);
    },
    construct(original, values, target) {
      tell(values, true);
      return Reflect.construct(original, values, target === watched ? original : target);
    },
  });
  holder[name] = watched;
}

module.exports = { isClockSet, watch, watchCrypto, watchSources };
