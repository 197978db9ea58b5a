// Names the functions of one script. V8 gives their places in compiled code, so only a name leads back to the source.

/** Stands for all functions with no name that are in none that has one. */
const unnamed = '(anonymous)';
/** What an instrumented copy has beside the source's functions. See languages/javascript/probes/spelling.ts. */
const probesAccessor = '__ghost';
/** How much a loader writes before and after the function in which it wraps a module. */
const wrapping = { before: 200, after: 8 };

class ScriptFunctions {
  /** Those with a name, by their place. V8 lists a function once the one around it has run. */
  named = new Map();
  hasUnnamed = false;
  isLoaded = false;

  /** Takes V8's counts. A closure that runs counts for the functions around it, which may have returned long ago. */
  listCalled(functions) {
    const own = this.isLoaded ? functions : withoutWrappers(functions);
    this.isLoaded = true;
    for (const { functionName, ranges } of own) {
      const { startOffset: start, endOffset: end } = ranges[0];
      // As in `get total` and `Cart.prototype.add`.
      const name = functionName.split(/[ .]/).at(-1);
      if (name) this.named.set(`${start} ${end}`, { name, start, end });
    }
    const named = [...this.named.values()];
    const called = new Set();
    for (const { startOffset, endOffset, count } of own.map(({ ranges }) => ranges[0])) {
      const around = named.filter(({ start, end }) => start <= startOffset && endOffset <= end);
      this.hasUnnamed ||= around.length === 0;
      if (count === 0) continue;
      if (around.length === 0) called.add(unnamed);
      for (const { name } of around) called.add(name);
    }
    called.delete(probesAccessor);
    return [...called];
  }

  listNames() {
    const names = [...this.named.values()].map(({ name }) => name).filter((name) => name !== probesAccessor);
    return this.hasUnnamed ? [...names, unnamed] : names;
  }
}

/** Leaves out the script itself, and what a loader wraps it in. They ran, and span all of it. */
function withoutWrappers(functions) {
  const length = Math.max(...functions.map(({ ranges }) => ranges[0].endOffset));
  const isScript = ({ ranges }) => ranges[0].startOffset === 0 && ranges[0].endOffset === length;
  // Without it, the script was loaded before the recording began.
  if (!functions.some(isScript)) return functions;
  return functions.filter(({ functionName, ranges: [{ startOffset, endOffset, count }] }) => {
    const spansAll = startOffset < wrapping.before && endOffset >= length - wrapping.after;
    return !(spansAll && count > 0 && /^$|<anonymous>/.test(functionName));
  });
}

module.exports = { ScriptFunctions };
