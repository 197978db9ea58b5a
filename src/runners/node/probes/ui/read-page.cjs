// Reads a rendered page as facts and actions, with the queries by which a test would find them. See contracts/ui.ts.

const clickable = ['button', 'checkbox', 'switch', 'radio', 'tab', 'menuitem'];
const roles = [
  ...['heading', 'alert', 'dialog', 'status', 'navigation', 'table', 'img', 'progressbar'],
  ...['textbox', 'combobox', 'link', ...clickable],
];
const attributes = [
  'href',
  'disabled',
  'aria-current',
  'aria-expanded',
  'aria-pressed',
  'aria-checked',
  'aria-invalid',
];
const longestText = 80;
const mostTexts = 12;

/** `screen` is Testing Library's. A query must find one element, so what is there twice is left out. */
function readPage(screen) {
  const repeated = new Set();
  const named = roles.flatMap((role) => findNamed(screen, role, repeated));
  const facts = named.flatMap(({ role, name, element }) => [
    { kind: 'element', role, name },
    ...attributes
      .filter((attribute) => element.hasAttribute(attribute))
      .map((attribute) => ({
        kind: 'element',
        role,
        name,
        attribute,
        value: element.getAttribute(attribute),
      })),
  ]);
  const texts = findTexts(screen, repeated).filter((text) => !named.some(({ name }) => name === text));
  const actions = named
    .filter(({ role, element }) => clickable.includes(role) && !element.disabled)
    .map(({ role, name }) => ({ kind: 'click', role, name }));
  return {
    facts: [...facts, ...texts.slice(0, mostTexts).map((name) => ({ kind: 'element', name }))],
    actions,
    repeated: [...repeated].slice(0, mostTexts),
  };
}

function findNamed(screen, role, repeated) {
  const found = [];
  screen.queryAllByRole(role, {
    name: toMatcher(screen, (name, element) => found.push({ role, name, element })),
  });
  const isAlone = ({ name }) => found.filter((other) => name === '' || other.name === name).length === 1;
  const short = found.filter(({ name }) => name.length <= longestText);
  for (const one of short) if (!isAlone(one)) repeated.add(one.name);
  return short.filter(isAlone);
}

function findTexts(screen, repeated) {
  const texts = [];
  screen.queryAllByText(toMatcher(screen, (text) => texts.push(text)));
  const isWorded = (text) => /[\p{L}\d]/u.test(text) && text.length <= longestText;
  const worded = texts.filter(isWorded);
  for (const [at, text] of worded.entries()) if (worded.indexOf(text) < at) repeated.add(text);
  return worded.filter((text) => !repeated.has(text));
}

/** A query shows its matcher each candidate. It knows a function by `instanceof`, which under jest is of another realm. */
function toMatcher(screen, note) {
  return Object.setPrototypeOf(
    (...given) => void note(...given),
    Object.getPrototypeOf(screen.queryAllByText),
  );
}

module.exports = { readPage };
