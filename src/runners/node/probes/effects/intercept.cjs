// Listens to the calls of a function, and leaves what it does as it is.

/** `before` gets the arguments and `this`. `after` gets the result, and then the same. */
function intercept(holder, name, { before, after }) {
  if (typeof holder?.[name] !== 'function') return;
  holder[name] = new Proxy(holder[name], {
    apply(original, self, values) {
      if (before) listen(before, values, self);
      const result = Reflect.apply(original, self, values);
      if (after) listen(after, result, values, self);
      return result;
    },
  });
}

function listen(listener, ...given) {
  try {
    listener(...given);
  } catch {
    // The function itself says what is wrong with its arguments.
  }
}

module.exports = { intercept };
