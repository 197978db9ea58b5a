/** Rust's features and Go's build tags follow the project's own test command. */
import { expect, test } from 'vitest';
import { chooseFeatures } from '../../src/runners/cargo/driver/features.js';
import { evaluateCondition, readConditions } from '../../src/runners/cargo/driver/left-out.js';
import { readFeatureChoices } from '../../src/runners/cargo/own-features.js';
import { readOwnFlags } from '../../src/runners/go/own-flags.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { testWith, warmBuilds } from '../support/polyglot.js';
import { outcomesOf, run } from '../support/runners.js';

const manifest = (name, more = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${more}`;
const depot = {
  name: 'depot',
  features: { default: ['std'], std: [], csv: [], gzip: ['csv'] },
  dependencies: [{ name: 'serde', rename: null }],
};
const flagsOf = (project, dir = '') =>
  chooseFeatures(readFeatureChoices(project, dir), depot).flags.join(' ');

test.each([
  ['Makefile', 'lint:\n\tcargo test --all-features\ntest:\n\tcargo test\n', ''],
  [
    'Makefile',
    '\ufefftest:\r\n\t@cargo +nightly test \\\r\n\t  --all-features -- --features x\r\n',
    '--all-features',
  ],
  [
    'Makefile',
    'CARGO ?= cargo\nON = csv\nON += gzip # both\ntest: unit\nunit:\n\t$(MAKE) inner\ninner: ; RUST_LOG=1 $(CARGO) test -F "$(ON)" $(ARGS)\n',
    '--features=csv --features=gzip',
  ],
  ['Makefile', 'A = $(A) $(A)\ntest: test\n\techo cargo test --all-features $(A)\n\tmake test\n', ''],
  [
    'Makefile',
    'test:\n\tcargo test --target wasm32-wasip1 --all-features\n\tcargo test -p other -F csv\n',
    '',
  ],
  [
    'Makefile',
    'test:\n\tcargo test && cargo test --features=depot/gzip,other/x,serde/rc,absent\n',
    '--features=gzip --features=serde/rc',
  ],
  [
    'justfile',
    'base := "--no-default-features"\n\n[group: "a"]\ntest on="csv" *args: build\n  cargo nextest run {{ base }} --features {{on}} {{args}}\n\nbuild:\n  cargo build\n',
    '--features=csv --no-default-features',
  ],
  ['.cargo/config.toml', '[alias]\nb = "build -F csv"\nt = ["test", "--all-features"]\n', '--all-features'],
])('%s with %j gives cargo "%s"', (name, text, flags) => {
  expect(flagsOf(projectOf({ 'Cargo.toml': manifest('depot'), [name]: text }))).toBe(flags);
});

test('`[tests] command` comes first, and a command above a package counts only if it takes that package', () => {
  const files = {
    'Cargo.toml': manifest('top', '[workspace]\nmembers = ["depot"]\n'),
    'depot/Cargo.toml': manifest('depot'),
    '.cargo/config.toml': '[alias]\nfull = "test --workspace -F gzip"\n',
    Makefile: 'test:\n\tcargo test --workspace -F csv\ninner:\n\tcd depot && cargo test --all-features\n',
  };
  const under = (command) => flagsOf(projectOf(files, { tests: { command } }), 'depot');
  expect([undefined, 'cargo full', 'make inner', 'cargo test -F csv'].map(under)).toEqual([
    '--features=csv',
    '--features=gzip',
    '--all-features',
    '',
  ]);
});

test('a value that only running would tell is known to be missing', () => {
  const Makefile = `ifdef CI\nON = csv\nendif\ntest:\n\tcargo test --features $(ON)\n\tgo test -tags "db $(shell cat tags)" $(shell go list ./...)\n`;
  const project = projectOf({ 'Cargo.toml': manifest('depot'), Makefile });
  expect(readFeatureChoices(project, '')).toMatchObject([{ named: [], isComplete: false }]);
  expect(readOwnFlags(project, '', '')).toMatchObject({ tagLists: ['db'], knowsAllTags: false });
  expect(readOwnFlags(projectOf(), '', '-tags=a,b')).toMatchObject({ tagLists: ['a,b'], knowsAllTags: true });
});

test.each([
  ['#[cfg(all(test, feature = "csv",))]', true],
  ['#[cfg(all(unix, feature = "gzip"))]', false],
  ['#[cfg(any(unix, feature = "gzip"))]', undefined],
  ['/* #[cfg(a)] */ #[cfg(not(any(\n feature = "gzip", feature="csv")))]', false],
])('with the feature csv, %j is %s', (attribute, holds) => {
  expect(readConditions(attribute).map((one) => evaluateCondition(one, new Set(['csv'])))).toEqual([holds]);
});

const leftOutOf = ({ leftOut }) =>
  leftOut.map(({ file, reason, excused }) => [file, reason.split('\n')[0], excused]);

testWith('cargo')(
  'the tests behind a feature run if the own command turns it on, and are named if not',
  async () => {
    const sources = {
      'src/lib.rs': `#[cfg(feature = "csv")]\npub mod csv;\n#[test]\nfn always() {}\n#[test]\n#[cfg(not(feature = "csv"))]\nfn bare() {}\n#[cfg(windows)]\n#[test]\nfn elsewhere() {}\n`,
      'src/csv.rs': '#[cfg(test)]\nmod tests {\n    #[test]\n    fn splits() { panic!() }\n}\n',
      'tests/gzip.rs': '#![cfg(feature = "gzip")]\n#[test]\nfn packs() {}\n',
      'tests/import.rs': '#[test]\nfn imports() {}\n',
    };
    const project = projectOf({
      ...sources,
      'Cargo.toml': manifest(
        'depot',
        '[features]\ncsv = []\ngzip = []\n[[test]]\nname = "import"\nrequired-features = ["csv"]\n',
      ),
    });
    Object.assign(project.variables.user, warmBuilds);
    const plain = await run(project, Object.keys(sources));
    expect(outcomesOf(plain)).toEqual({ always: 'passed', bare: 'passed' });
    const unpacked = [
      'tests/gzip.rs',
      'This file was not built, and packs did not run, for want of `feature = "gzip"`.',
      true,
    ];
    expect(leftOutOf(plain)).toEqual([
      [
        'src/csv.rs',
        'This file was not built, and tests::splits did not run, for want of `feature = "csv"`.',
        true,
      ],
      unpacked,
      [
        'tests/import.rs',
        'This file was not built, and imports did not run, for want of `feature = "csv"`.',
        true,
      ],
    ]);

    writeFiles(project.root, { Makefile: 'test:\n\tcargo test\n\tcargo test --features csv\n' });
    const wider = await run(project, Object.keys(sources));
    expect(outcomesOf(wider)).toEqual({ always: 'passed', splits: 'assertion', imports: 'passed' });
    expect(leftOutOf(wider)).toEqual([
      ['src/lib.rs', 'bare did not run, for want of `not(feature = "csv")`.', false],
      unpacked,
    ]);
  },
);

testWith('go')(
  'each Go file is built with tags of the own command that reach it, or else is named',
  async () => {
    const behind = (constraint, name) =>
      `//go:build ${constraint}\n\npackage depot\n\nimport "testing"\n\nfunc Test${name}(t *testing.T) {}\n`;
    const tests = {
      'db_test.go': behind('db', 'Stored'),
      'memory_test.go': behind('!db', 'Kept'),
      'cloud_test.go': behind('cloud && db', 'Sent'),
      'other_test.go': behind('plan9', 'Elsewhere'),
    };
    const project = projectOf({
      ...tests,
      'go.mod': 'module example.com/depot\n\ngo 1.20\n',
      Makefile: 'test:\n\tgo test ./...\n\tgo test -tags=db ./...\n',
    });
    Object.assign(project.variables.user, warmBuilds);
    const ran = await run(project, Object.keys(tests));
    expect(outcomesOf(ran)).toEqual({ TestStored: 'passed', TestKept: 'passed' });
    expect(leftOutOf(ran)).toEqual([
      ['cloud_test.go', 'Its tests did not run: they are behind `//go:build cloud && db`.', true],
    ]);
  },
);
