import { expect, test } from 'vitest';
import { wordFinding } from '../../../src/judge/wording.js';
import { saveSnapshot } from '../../../src/state/snapshots.js';
import { openTokenLedger } from '../../../src/state/token-ledger.js';
import { findingIn, pageFor, surveyed } from './pages.js';

/** What a reader without scripts gets, with `|` between the elements. */
const wordsOf = (html) =>
  /<main>.*<\/main>/s
    .exec(html)[0]
    .replace(/<\/?mark>/g, '')
    .replace(/(<[^>]*>)+/g, '|')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

const atlasIn = (html) => JSON.parse(/id="atlas">(.*?)<\/script>/s.exec(html)[1]);
const lastGood = (file, text) => ({ prepare: ({ root }) => saveSnapshot(root, file, Buffer.from(text)) });
const fee = (result) => `export function fee(total) {\n  return ${result}; // é\n}\n`;

test.each([
  ['CRLF and a byte-order mark', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['a legacy encoding', (text) => Buffer.from(text, 'latin1')],
])('shows only the edited line of a file saved with %s', async (_, saved) => {
  const html = await pageFor(
    { 'my src/fee.js': saved(`\n${fee(4)}`) },
    { findings: [findingIn('my src/fee.js', 'fee')] },
    lastGood('my src/fee.js', fee(3)),
  );
  expect(wordsOf(html)).toContain(
    '|2|export function fee(total) {|2|−|  return 3; // é|3|+|  return 4; // é|4|}|',
  );
});

test.each([
  ['Source, with no known edit|1|export', fee(3), undefined],
  ['Source, with no known edit|1|export', fee(3), fee(3)],
  ['Source, which the last good version does not have|1|export', fee(3), 'export const a = 1;'],
  ['Ghost cannot read the file as it is now|1|export', 'export function fee( {', fee(3)],
  ['The last good version, since removed|1|export', 'export const a = 1;', fee(3)],
])('captions the source, case %#: %s', async (caption, now, before) => {
  const options = before && lastGood('fee.js', before);
  const html = await pageFor({ 'fee.js': now }, { findings: [findingIn('fee.js', 'fee')] }, options);
  expect(wordsOf(html)).toContain(caption);
});

test('folds what is far from an edit, and keeps the head', async () => {
  const steps = Array.from({ length: 100 }, (_, at) => `  step(${at});\n`).join('');
  const long = `function long() {\n${steps}}\n`;
  const html = await pageFor(
    { 'a.js': long.replace('step(50)', 'skip(50)') },
    { findings: [findingIn('a.js', 'long')] },
    lastGood('a.js', long),
  );
  expect(wordsOf(html)).toContain('|1|function long() {|⋯ 46 lines|48|  step(46);|');
  expect(wordsOf(html)).toContain('|56|  step(54);|⋯ 46 lines|');
});

test("parts the judge's words for a bug into before and now, unless they can be read in two ways", async () => {
  const returned = (shown) => ({ status: 'returned', shown });
  const shownFor = async (expression) => {
    const wording = wordFinding(
      'stated',
      { author: 'stated', before: 'passed', failure: { message: '', frames: [] } },
      {
        now: {
          case: { setup: [], expression, expected: { kind: 'equals', value: '180' } },
          result: { outcome: returned('190') },
        },
        earlier: returned('180'),
      },
    );
    return wordsOf(await pageFor({}, { findings: [findingIn('a.js', 'f', wording)] }));
  };
  expect(await shownFor('f(200)')).toContain(
    '|Input|f(200)|Stated|180|Before|returned 180|Now|returned 190|',
  );
  expect(await shownFor("f('it returned late')")).toContain(
    "|Before|returned 180|Now|f('it returned late') returned 190, but its example says 180|",
  );
});

test('keeps secrets and ignored files out', async () => {
  const key = `ghp_${'a1B2'.repeat(9)}`;
  const login = (password) => `import { hush } from './vault.js';
export function login() {
  const password = '${password}';
  return hush('${key}', 'from-dotenv-77');
}\n`;
  const failingTest = (testFile, summary) => ({
    testFile,
    name: summary,
    wording: { summary, evidence: [] },
  });
  const html = await pageFor(
    {
      '.gitignore': 'vault.js\n*ghost*\n',
      'vault.js': 'export function hush() {}',
      'login.js': login('hunter2-new'),
      'login.ghost.test.js': "import { login } from './login.js';\nlogin();",
      'test/closed.test.js': "import { login } from '../login.js';\nlogin();",
    },
    {
      files: [
        surveyed('login.js', { login: ['given === "from-dotenv-… is true', `given === '${key}'`] }),
        surveyed('vault.js', { hush: ['inner-branch'] }),
      ],
      findings: [
        findingIn('vault.js', 'hush', { id: 'f1', summary: 'inner-summary' }),
        findingIn('login.js', 'login', {
          id: 'f2',
          summary: 'inner-test',
          reproduction: 'inner-reproduction',
          failingTests: [failingTest('test/closed.test.js', 'inner-test')],
        }),
        findingIn('login.js', 'login', {
          id: 'f3',
          summary: `login() returned ${key}`,
          change: { input: key, before: 'from-dotenv-77', now: `${key.slice(0, 20)}…` },
          evidence: ['At vault.js:1: inner-error', 'It failed again when rerun.'],
          reproduction: `login('${key}')`,
          failingTests: [failingTest('login.ghost.test.js', 'logs in')],
        }),
      ],
    },
    {
      config: { scanner: { ignore_dirs: ['test'] } },
      async prepare(project) {
        project.variables.dotenv.SHOP_API_KEY = 'from-dotenv-77';
        await lastGood('login.js', login('hunter2-old')).prepare(project);
      },
    },
  );
  expect(html).not.toMatch(/hunter2|ghp_|from-dotenv|vault|closed\.test|inner-[bstre]/);
  const words = wordsOf(html);
  expect(words).toContain('3 bugs');
  expect(words).toContain('It is in an ignored file, so the page leaves it out. ghost findings f1 has it.');
  expect(words).toContain('The test that fails is in an ignored file');
  expect(words).toContain(
    "Changes since the last good version|2|export function login() {|3|  const password = '[redacted]';",
  );
  expect(words).toContain('|Evidence|It failed again when rerun.|1 failing test|logs in|');
  expect(atlasIn(html).files.map(({ path }) => path)).toEqual(['login.js', 'login.ghost.test.js']);
});

test('masks a secret of the source where it stands alone: as an input, a result or a name, or cut short', async () => {
  const keyLine = 'MIIEvQIBADANBg+kqhkiG9w0BAQEFAASCBKcwggSjAgEAAoIBAQC7';
  const door = (password) => `export function open(password, secret = 'default') {
  return password === '${password}' || password === 'correct horse battery staple';
}
const key = \`-----BEGIN PRIVATE KEY-----\n${keyLine}\n-----END PRIVATE KEY-----\`;\n`;
  const html = await pageFor(
    { 'door.js': door('New-Sesame7') },
    {
      files: [surveyed('door.js', { open: ["password === 'correct horse batt… is true"] })],
      findings: [
        findingIn('door.js', 'open', {
          verdict: 'changed',
          summary: 'The default fails',
          change: { input: "open('New-Sesame7')", before: "'Old-Sesame7'", now: `'${keyLine}'` },
          failingTests: [{ testFile: 'door.test.js', name: 'test_open_with_new_sesame7', evidence: [] }],
        }),
      ],
    },
    lastGood('door.js', door('Old-Sesame7')),
  );
  expect(html).not.toMatch(/sesame|horse|MIIE|kqhki/i);
  expect(wordsOf(html)).toContain("|Input|open('[redacted]')|Before|'[redacted]'|Now|'[redacted]'|");
  expect(wordsOf(html)).toContain('The default fails');
  expect(wordsOf(html)).toContain('test_open_with_[redacted]');
});

test('links a nested function as the one around it, and a class to its methods', async () => {
  const { entries, links } = atlasIn(
    await pageFor({
      'a.js': `function leaf() { leaf(); }
function outer() { function inner() { leaf(); } return inner; }
class Cart { add() { return [].map(outer); } }`,
    }),
  );
  expect(links.map(([from, to, kind]) => `${entries[from].name} ${kind} ${entries[to].name}`).sort()).toEqual(
    ['Cart holds Cart.add', 'Cart.add uses outer', 'outer calls leaf'],
  );
});

test("shows a class's callers as its constructor's too", async () => {
  const { entries, links } = atlasIn(
    await pageFor({
      'a.js': 'class Cart { constructor() { this.items = []; } }\nfunction shop() { return new Cart(); }',
    }),
  );
  const called = links.flatMap(([, to, kind]) => (kind === 'calls' ? entries[to].name : []));
  expect(called).toEqual(['Cart', 'Cart.constructor']);
});

test('draws the trend and the tokens, whatever a history has for a date', async () => {
  const entry = (at, percent) => ({ at, percent, covered: percent, total: 100 });
  const html = await pageFor(
    {},
    { entries: [entry('last spring', 42), entry('2026-03-14T12:00:00', 60)] },
    {
      config: { ai: { max_tokens_per_day: 50_000 } },
      prepare: ({ root }) => openTokenLedger(root).spend(1234),
    },
  );
  expect(wordsOf(html)).toContain('|60%|50%|40%|42%, last spring|60%, 2026-03-14 12:00|');
  expect(html).toContain('<polyline points="0.0000,0.9000 1.0000,0.0000">');
  expect(wordsOf(html)).toContain('|Tokens spent|1,234|');
  expect(wordsOf(html)).toContain('|1,234 today, of a daily limit of 50,000.|1.4K|700|0|');
});

test("makes a page of shards' results, with no command from an id that is none", async () => {
  const brief = (id, verdict) => ({ id, verdict, file: '../a.js', symbol: 'f', line: 1, summary: 'Wrong' });
  const html = await pageFor(
    {},
    {
      files: [surveyed('a.js', { f: ['x'] })],
      findings: [brief('1; reboot', 'changed'), brief('abc123', 'bug')],
      shards: { before: [surveyed('a.js', { f: ['x', 'y'] })], kept: 2, tokens: 1500 },
    },
  );
  const words = wordsOf(html);
  expect(words).toContain('|1,500 tokens for 2 new tests|Coverage was 50% before them, and is 75%.|');
  expect(words).toContain("|No graph|Shards' results have none.");
  expect(words).toMatch(/ghost dismiss abc123.* changed\|/);
  expect(words).not.toContain('reboot');
});

test('counts the findings that it has no room for', async () => {
  const findings = Array.from({ length: 203 }, (_, at) => findingIn('a.js', `f${at}`, { id: `${at}` }));
  const words = wordsOf(await pageFor({}, { findings }));
  expect(words).toContain('203 bugs');
  expect(words).toContain('And 3 more findings.');
  expect(words).not.toContain('|f200|');
});
