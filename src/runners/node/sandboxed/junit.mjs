const tags = /<(\/?)(testsuite|testcase|failure|error|skipped)\b((?:\s+[\w:-]+="[^"]*")*)\s*(\/?)>([^<]*)/g;
const entities = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/**
 * Each test as `{ name, suite, status, failure }`, where `suite` leaves out the file's own element. A parser of
 * XML would take longer to load than a file of tests takes to run.
 */
export function readJUnit(xml) {
  const cases = [];
  const suites = [];
  for (const [, closes, tag, written, empty, text] of xml.matchAll(tags)) {
    const attributes = parseAttributes(written);
    const last = cases.at(-1);
    if (tag === 'testsuite') {
      if (closes) suites.pop();
      else if (!empty) suites.push(attributes.name);
    } else if (closes) continue;
    else if (tag === 'testcase')
      cases.push({ name: attributes.name, suite: suites.slice(1), status: 'passed' });
    else if (last?.status === 'passed') {
      last.status = tag === 'skipped' ? 'skipped' : 'failed';
      if (tag !== 'skipped') last.failure = { ...attributes, text: empty ? '' : decoded(text) };
    }
  }
  return cases;
}

function parseAttributes(written) {
  const pairs = [...written.matchAll(/([\w:-]+)="([^"]*)"/g)];
  return Object.fromEntries(pairs.map(([, name, value]) => [name, decoded(value)]));
}

function decoded(text) {
  return text.replace(/&(?:#(x?)([\da-fA-F]{1,5})|(lt|gt|amp|quot|apos));/g, (_, hex, digits, name) =>
    name ? entities[name] : String.fromCodePoint(Number.parseInt(digits, hex ? 16 : 10)),
  );
}
