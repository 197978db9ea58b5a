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
  const named = roles.flatMap((role) => findNamed(screen, role));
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
  const texts = findTexts(screen).filter((text) => !named.some(({ name }) => name === text));
  const actions = named
    .filter(({ role, element }) => clickable.includes(role) && !element.disabled)
    .map(({ role, name }) => ({ kind: 'click', role, name }));
  return {
    facts: [...facts, ...texts.slice(0, mostTexts).map((name) => ({ kind: 'element', name }))],
    actions,
  };
}

function findNamed(screen, role) {
  const found = [];
  screen.queryAllByRole(role, { name: (name, element) => found.push({ role, name, element }) > 0 });
  const isAlone = ({ name }) => found.filter((other) => name === '' || other.name === name).length === 1;
  return found.filter((one) => one.name.length <= longestText && isAlone(one));
}

function findTexts(screen) {
  const texts = [];
  screen.queryAllByText((text) => texts.push(text) > 0);
  const isWorded = (text) => /[\p{L}\d]/u.test(text) && text.length <= longestText;
  return texts.filter((text) => isWorded(text) && texts.indexOf(text) === texts.lastIndexOf(text));
}

module.exports = { readPage };
