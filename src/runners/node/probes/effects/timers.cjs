const { createHook } = require('node:async_hooks');

/** Tells `listener` of each timer, in the context of the code that sets it. */
function onTimer(listener) {
  if (!process.versions.bun) {
    createHook({ init: (_id, type, _trigger, timer) => type === 'Timeout' && listener(timer) }).enable();
    return;
  }
  // Bun never calls such a hook.
  for (const name of ['setTimeout', 'setInterval']) {
    globalThis[name] = new Proxy(globalThis[name], {
      apply(original, self, values) {
        const timer = Reflect.apply(original, self, values);
        listener(timer);
        return timer;
      },
    });
  }
}

module.exports = { onTimer };
