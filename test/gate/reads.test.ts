import { expect, test } from 'vitest';
import { passGate } from '../../src/gate/gate.js';
import { saveGrants } from '../../src/project/grants.js';
import { testKey } from '../../src/suite/identity.js';
import { candidatesOf, contextOf } from '../support/context.js';
import { runtimeTest, runtimeVariables } from '../support/runtimes.js';

const manifest = (fields) => ({ 'package.json': JSON.stringify(fields) });

/** Each rare branch escapes the five rounds, so only a watcher can tell. */
const javascript = (exported) => `const limit = Number(process.env.SHOP_LIMIT ?? 3);
const title = 'Shop';
function isOpen(staff) { return Date.now() !== 4 && staff > 0; }
function isWorkday() { return new Date().getFullYear() > 2000; }
function isLucky() { return Math.random() < 2; }
function mode() { return process.env.SHOP_MODE ?? 'plain'; }
function isShown(n) { return n.toLocaleString().length > 0; }
function fits(n) { return n <= limit; }
function shout(word) { console.log(word); return title + word; }
function epoch() { return new Date(0).toISOString().length; }
function hasFlags() { return Object.keys(process.env).some((name) => name.startsWith('FLAG_')); }
${exported} { isOpen, isWorkday, isLucky, mode, isShown, fits, shout, epoch, hasFlags };
`;
const javascriptCases = {
  'isOpen(1)': 'true',
  'isWorkday()': 'true',
  'isLucky()': 'true',
  'mode()': "'plain'",
  'isShown(1)': 'true',
  'fits(1)': 'true',
  "shout('!')": "'Shop!'",
  'epoch()': '24',
  'hasFlags()': 'false',
};

const python = `import datetime, locale, logging, os, random, time, uuid
from datetime import date

LIMIT = int(os.getenv("SHOP_LIMIT", "3"))
TITLE = "Shop"

def is_open(staff): return datetime.datetime.now().year != 4 and staff > 0
def is_workday(): return date.today().year > 2000
def is_late(): return time.time() > 0
def is_lucky(): return random.random() < 2
def id_length(): return len(str(uuid.uuid4()))
def mode(): return os.environ.get("SHOP_MODE", "plain")
def is_shown(): return len(locale.localeconv()) > 0
def fits(n): return n <= LIMIT
def shout(word):
    logging.getLogger("shop").warning(word)
    return TITLE + word
`;
const pythonCases = {
  'is_open(1)': 'True',
  'is_workday()': 'True',
  'is_late()': 'True',
  'is_lucky()': 'True',
  'id_length()': '36',
  'mode()': '"plain"',
  'is_shown()': 'True',
  'fits(1)': 'True',
  'shout("!")': '"Shop!"',
};

/** The kept tests' code by symbol, and the notices. */
async function gate(context, cases) {
  const events = [];
  const candidates = candidatesOf(context, cases);
  const kept = await passGate(context, candidates, [], (event) => events.push(event));
  const plainKeys = candidates.map(({ test }) => testKey(context, test));
  // A test that loads its module again is no plain case.
  const plain = kept.filter(({ symbol }) => symbol.name !== 'fits' || context.language.id === 'python');
  for (const { test } of plain) expect(plainKeys, test.code).toContain(testKey(context, test));
  return {
    kept: Object.fromEntries(kept.map(({ symbol, test }) => [symbol.name, test.code])),
    notices: events.filter(({ type }) => type === 'notice').map(({ message }) => message),
  };
}

const has = (text) => expect.stringContaining(text);
const unpinned = expect.not.stringContaining('Pinned');

test.each([
  ['vitest', 'vi.useFakeTimers', 'vi.spyOn(Math', "vi.stubEnv('SHOP_MODE', undefined)"],
  ['jest', 'jest.useFakeTimers', 'jest.spyOn(Math', 'SHOP_MODE: undefined'],
  ['node --test', 'mock.timers.enable', 'mock.method(Math', 'SHOP_MODE: undefined'],
])('under %s a test pins what it reads, or is refused', async (command, clock, chance, variable) => {
  const isModule = command === 'vitest';
  const files = {
    'shop.js': javascript(isModule ? 'export' : 'module.exports ='),
    ...manifest({ type: isModule ? 'module' : 'commonjs', scripts: { test: command } }),
  };
  const context = await contextOf(files, {}, command === 'node --test' ? [] : [command]);

  const { kept, notices } = await gate(context, javascriptCases);

  expect(kept).toEqual({
    isOpen: has(clock),
    isWorkday: has(clock),
    isLucky: has(chance),
    mode: has(variable),
    fits: expect.stringMatching(/SHOP_LIMIT.*(resetModules|require\.cache)/s),
    shout: unpinned,
    epoch: unpinned,
  });
  expect(notices).toEqual([
    has('isShown in shop.js was kept: it reads the locale (toLocaleString)'),
    has('hasFlags in shop.js was kept: it reads the names of all variables (process.env)'),
  ]);
});

for (const [runtime, files] of Object.entries({
  bun: manifest({ scripts: { test: 'bun test' } }),
  deno: { 'deno.json': JSON.stringify({ tasks: { test: 'deno test --allow-env --allow-read' } }) },
})) {
  runtimeTest(`under ${runtime} a test pins what it reads, or is refused`, async () => {
    const context = await contextOf(
      { 'shop.js': javascript('export'), ...files },
      {},
      [],
      runtimeVariables(),
    );

    const { kept } = await gate(context, javascriptCases);

    const pinned = has('Pinned');
    expect(kept).toEqual({
      isOpen: pinned,
      isWorkday: pinned,
      isLucky: pinned,
      mode: pinned,
      fits: pinned,
      shout: unpinned,
      epoch: unpinned,
    });
  });
}

test.each([
  ['pytest', 'monkeypatch.setattr(', 'monkeypatch.delenv("SHOP_MODE"'],
  ['unittest', 'mock.patch(', 'os.environ.pop("SHOP_MODE"'],
])('under %s a test pins what it reads, or is refused', async (framework, patch, variable) => {
  const context = await contextOf({ 'shop.py': python }, { tests: { framework } });

  const { kept, notices } = await gate(context, pythonCases);

  expect(kept).toEqual({
    is_open: has(`${patch}"shop.datetime", clock)`),
    is_workday: has(`${patch}"shop.date", clock)`),
    is_late: has(`${patch}"time.time"`),
    is_lucky: has(`${patch}"random.random"`),
    id_length: has('"uuid.uuid4"'),
    mode: has(variable),
    fits: has(`${patch}"shop.LIMIT", 3)`),
    shout: unpinned,
  });
  expect(notices).toEqual([has('is_shown in shop.py was kept: it reads the locale (locale.localeconv)')]);
});

test('a formatter that is given no date reads the clock', async () => {
  const context = await contextOf({
    'shop.js': `const hours = () => new Intl.DateTimeFormat('en', { hour: '2-digit', timeZone: 'UTC' });
export function isClosed() { return hours().format() === 'never'; }
export function hasParts() { return hours().formatToParts().length > 0; }
export function epoch() { return hours().format(0).slice(0, 2); }
`,
    ...manifest({ type: 'module', scripts: { test: 'node --test' } }),
  });

  const { kept, notices } = await gate(context, {
    'isClosed()': 'false',
    'hasParts()': 'true',
    'epoch()': "'12'",
  });

  expect(kept).toEqual({ epoch: unpinned });
  expect(notices).toEqual(Array(2).fill(has('it reads the clock (Intl.DateTimeFormat)')));
});

test("a pinned clock tells the time of the zone that is asked for, and a module's unseeded generator is chance", async () => {
  const context = await contextOf({
    'shop.py': `import random
from datetime import datetime, timedelta, timezone
TOKYO = timezone(timedelta(hours=9), "JST")
unseeded = random.Random()

def zone_name(): return datetime.now(TOKYO).tzname()
def is_sampled(): return unseeded.random() < 2
`,
  });

  const { kept, notices } = await gate(context, { 'zone_name()': '"JST"', 'is_sampled()': 'True' });

  expect(kept).toEqual({ zone_name: has('.astimezone') });
  expect(notices).toEqual([
    has('is_sampled in shop.py was kept: it reads a value that was kept from random.Random'),
  ]);
});

test('a test pins the address of a database that is not set, but leaves an engine as it is', async () => {
  const context = await contextOf({
    'shop.py': `import os, types
DB_HOST = os.getenv("DB_HOST", "localhost")
engine = types.SimpleNamespace(url=os.getenv("DATABASE_URL", "sqlite://"))

def reset(): return "DB_PATH" in os.environ and os.remove(os.environ["DB_PATH"])
def dsn(): return "postgres://" + DB_HOST
def is_ready(): return engine is not None
`,
  });
  const cases = { 'reset()': 'False', 'dsn()': '"postgres://localhost"', 'is_ready()': 'True' };

  const { kept } = await gate(context, cases);

  expect(kept).toEqual({
    reset: has('monkeypatch.delenv("DB_PATH"'),
    dsn: has('"shop.DB_HOST", "localhost"'),
    is_ready: unpinned,
  });
});

test('a test of code that lists or counts the variables is refused, or replaces the constant that holds them', async () => {
  const context = await contextOf({
    'shop.py': `import os
FLAGS = [name for name in os.environ if name.startswith("FLAG_")]
MODE = os.environ.get("SHOP_MODE", "plain")

def has_flags(): return any(name.startswith("FLAG_") for name in os.environ.keys())
def is_bare(): return len(os.environ) == 0
def count_flags(): return len(FLAGS)
def mode(): return MODE
`,
  });
  const cases = { 'has_flags()': 'False', 'is_bare()': 'False', 'count_flags()': '0', 'mode()': '"plain"' };

  const { kept, notices } = await gate(context, cases);

  expect(kept).toEqual({ count_flags: has('"shop.FLAGS", []'), mode: has('"shop.MODE", "plain"') });
  expect(notices).toEqual([has('has_flags in shop.py was kept: it reads the names of all'), has('is_bare')]);
});

test.each([
  ['no service', [], has('setenv("DB_HOST", "db.test")')],
  ['an allowed port', [5999], unpinned],
])(
  "a database's variable that is set is pinned, unless it may lead to a service: %s",
  async (_, ports, host) => {
    const files = {
      'shop.py': `import os
os.environ.setdefault("DB_HOST", "db.test")
os.environ.setdefault("DB_POOL_SIZE", "5")
os.environ.setdefault("CMS_DB", "cms")
os.environ.setdefault("LOG_DB_HOST", "logs")
os.environ.setdefault("DB_NAME", "test")

def is_remote(): return os.getenv("DB_HOST") != "localhost"
def dsn(): return "postgres://" + os.environ["DB_HOST"]
def is_pooled(): return os.getenv("DB_POOL_SIZE") != "1"
def is_set_up(): return bool(os.getenv("CMS_DB") and os.getenv("LOG_DB_HOST") and os.getenv("DB_NAME"))
`,
    };
    const context = await contextOf(files);
    const { project } = context.runEnvironment;
    await saveGrants(project.root, project.variables.user, { envFiles: [], ports });
    const cases = {
      'is_remote()': 'True',
      'dsn()': '"postgres://db.test"',
      'is_pooled()': 'True',
      'is_set_up()': 'True',
    };

    const { kept } = await gate(context, cases);

    expect(kept).toEqual({
      is_remote: host,
      dsn: has('setenv("DB_HOST"'),
      is_pooled: has('setenv("DB_POOL_SIZE", "5")'),
      is_set_up: ports.length > 0 ? unpinned : has('setenv("CMS_DB", "cms")'),
    });
  },
);

test('no test holds a secret, or depends on one', async () => {
  const context = await contextOf({
    'shop.py': `import hmac, os
SIGNER = hmac.new(os.getenv("SIGNING_KEY", "dev").encode(), digestmod="md5")
API_TOKEN = os.getenv("API_TOKEN", "hunter2hunter2")

def has_token(): return bool(API_TOKEN)
def token_length(): return len(API_TOKEN)
def signature(): return SIGNER.hexdigest()[:2]
def double(n): return n * 2
`,
  });
  const cases = { 'has_token()': 'True', 'token_length()': '14', 'signature()': '"24"', 'double(2)': '4' };

  const { kept, notices } = await gate(context, cases);

  expect(kept).toEqual({ has_token: has('"shop.API_TOKEN", "not-a-real-secret"'), double: unpinned });
  expect(notices).toEqual([
    has('from API_TOKEN in shop.py, and fails once that is pinned'),
    has('it fails with another value for SIGNING_KEY'),
  ]);
});

test('no test holds a private value of the real .env', async () => {
  const context = await contextOf({
    'shop.py': `import os
os.environ.setdefault("OWNER", open(".env").read().strip().partition("=")[2])

def has_owner(): return "@" in os.environ["OWNER"]
`,
    '.env': 'OWNER=ada@lovelace.org\n',
  });
  const { root, variables } = context.runEnvironment.project;
  await saveGrants(root, variables.user, { envFiles: ['.env'], ports: [] });

  const { kept, notices } = await gate(context, { 'has_owner()': 'True' });

  expect(kept).toEqual({});
  expect(notices).toEqual([has('it reads the variable OWNER')]);
});
