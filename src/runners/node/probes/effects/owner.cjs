// A test, a worker's call, or all that runs outside them, with what it has attempted and still holds open.

const maxAttempts = 200;

class Owner {
  /** Its first effect, and its first look. */
  effect;
  look;
  /** What it opened: `{ text, origin, isOpen, resource }`. */
  held = [];
  #noted = new Set();

  /** `write` adds a line to the log of a watched run. */
  constructor({ label, write, isBystander = false } = {}) {
    Object.assign(this, { label, write, isBystander });
  }

  noteEffect(effect) {
    if (this.effect) return;
    this.effect = effect;
    this.write?.({ label: this.label, effect });
  }

  /** Of the looks from one stack, the first says all that Ghost needs. */
  noteAttempt(kind, text, origin) {
    if (!origin || this.#noted.size >= maxAttempts) return;
    if (kind === 'look') this.look ??= text;
    const { places } = origin;
    const key = [kind === 'look' ? kind : text, ...places.map(({ file, name }) => `${file} ${name}`)].join();
    if (this.#noted.has(key)) return;
    this.#noted.add(key);
    this.write?.({ label: this.label, attempt: { kind, text, places } });
  }

  /** Outside a test, only the stack says whose it is. */
  noteLeftover(text, origin) {
    if (this.isBystander) this.noteAttempt('effect', text, origin);
    else this.noteEffect(text);
  }

  /** A timer that is pending now was left behind, even if it fires before the last test is over. */
  end() {
    for (const held of this.held) held.wasLeft = firesOnce(held.resource) && held.isOpen();
  }

  /** Notes what is open at this moment, and lets the process end in spite of it: node:test would wait. */
  noteHeld() {
    for (const { text, origin, isOpen, wasLeft, resource } of this.held.splice(0)) {
      if (!wasLeft && !isOpen()) continue;
      this.noteLeftover(text, origin);
      if (this.write) resource?.unref?.();
    }
  }
}

function firesOnce(resource) {
  return Boolean(resource?._onTimeout) && !resource._repeat;
}

module.exports = { Owner };
