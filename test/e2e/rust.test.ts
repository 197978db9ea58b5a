import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createFolder } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { fixture, runOwn, settingsFor, testWith } from '../support/polyglot.js';

const test = testWith('cargo');
const manifest = (more = '', edition = '2021') =>
  `[package]\nname = "my-shop"\nversion = "0.1.0"\nedition = "${edition}"\n${more}`;
const pricing = fixture('rust')['shop/src/pricing.rs'];
/** With no dependencies a shared cache has nothing to give, and its lock would make the tests wait for each other. */
const ownCache = () => ({ env: { GHOST_BUILD_CACHE: createFolder({}) } });
const check = async (files, ...paths) => (await createProject(files)).run(['check', ...paths], ownCache());
const findingsOf = (run) =>
  eventsOf(run, 'finding')
    .map(({ verdict, file, symbol }) => `${verdict} ${file} ${symbol}`.trim())
    .sort();

test('a test that does not compile, aborts or hangs costs no other, and each is reported in its own file', async () => {
  const run = await check(
    {
      'ghost.toml': '[tests]\ntimeout_seconds = 3\n',
      'Cargo.toml': manifest(
        '[features]\nextra = []\n[[test]]\nname = "plain"\nharness = false\n[[test]]\nname = "extra"\nrequired-features = ["extra"]\n',
      ),
      'src/lib.rs': '#![deny(warnings)]\n#[path = "odd name.rs"]\npub mod pricing;\npub mod tax;\n',
      'src/odd name.rs': `\ufeff${pricing}
#[cfg(test)]
mod tests {
    use super::discount;
    #[test]
    fn overflows() { discount(u32::MAX, 2); }
    #[test]
    #[ignore]
    fn later() {}
    #[test]
    fn passes() { assert_eq!(discount(1, 101), 0); }
}
`.replaceAll('\n', '\r\n'),
      'src/tax.rs': `pub fn tax() {}
#[cfg(test)]
mod tests {
    use super::tax;
    #[test]
    fn passes() {}
    /// Wrong.
    #[test]
    fn refused() { tax(1); }
}
`,
      'src/main.rs': 'fn main() { print!("{}", my_shop::pricing::discount(200, 10)); }\n',
      'tests/all/main.rs': 'mod program;\n#[test]\nfn aborts() { std::process::abort() }\n',
      'tests/all/program.rs': `#[test]
fn prints() {
    let printed = std::process::Command::new(env!("CARGO_BIN_EXE_my-shop")).output().unwrap().stdout;
    assert_eq!((&printed[..], &std::env::var("CARGO_PKG_NAME").unwrap()[..]), (&b"180"[..], "my-shop"));
}
`,
      'tests/hangs.rs': '#[test]\nfn waits() { loop { std::thread::park() } }\n',
      'tests/plain.rs': 'fn main() {}\n',
      'tests/extra.rs': '#[test]\nfn never() { panic!() }\n',
    },
    'src/odd name.rs',
  );
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 4, failed: 4 }]);
  expect(findingsOf(run)).toEqual([
    'bug src/odd name.rs discount',
    'bug tests/all/main.rs',
    'environment tests/hangs.rs',
    'test-mistake src/tax.rs',
  ]);
});

test('tests inside the source find a breaking save, and an edit of one is a change', async () => {
  const source = `/// \`\`\`\n/// assert_eq!(my_shop::half(8), 4);\n/// \`\`\`\npub fn half(n: u32) -> u32 {\n    n / 2\n}
pub fn double(n: u32) -> u32 {\n    n * 2\n}
#[cfg(test)]\nmod tests {\n    #[test]\n    fn doubles() {\n        assert_eq!(super::double(3), 6);\n    }\n}\n`;
  const project = await createProject({ 'Cargo.toml': manifest(), 'src/lib.rs': source });
  const ghost = await project.watch(ownCache());
  await project.save('src/lib.rs', source.replace('n * 2', 'n * two'));
  expect((await ghost.next('skipped')).reason).toMatch(/compile: src\/lib.rs:8: cannot find value `two`/);
  await project.save('src/lib.rs', source.replace('n * 2', 'n + 2'));
  const broken = await ghost.next('finding');
  expect(broken).toMatchObject({ verdict: 'bug', symbol: 'double', line: 8 });
  await ghost.next('idle');
  const mended = source.replace('n * 2', 'n + 2').replace('(3), 6', '(3), 5');
  await project.save('src/lib.rs', mended);
  await ghost.next('resolved', ({ id }) => id === broken.id);
  await ghost.next('idle');
  await project.save('src/lib.rs', mended.replace('(8), 4', '(9), 5'));
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', symbol: 'half' });
  expect(eventsOf(ghost, 'error')).toEqual([]);
});

test('a save in one package of a workspace runs the tests of another, which never name it', async () => {
  const run = await check(
    {
      ...fixture('rust'),
      'Cargo.toml':
        '[workspace]\nmembers = ["shop", "the web"]\nresolver = "2"\n[workspace.dependencies]\nstore = { path = "shop", package = "my-shop" }\n',
      'the web/Cargo.toml': manifest('[dependencies]\nstore.workspace = true\n').replace('my-shop', 'web'),
      'the web/src/main.rs':
        'fn main() {}\n#[test]\nfn free() { assert_eq!(store::Cart::default().total(101), 0); }\n',
    },
    'shop/src/pricing.rs',
  );
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 2, failed: 0 }]);
});

test('a crate that is not downloaded is the environment’s fault', async () => {
  const files = {
    'Cargo.toml': manifest('[dependencies]\nghost-has-no-such = "1"\n'),
    'src/lib.rs': '#[test]\nfn a() {}\n',
  };
  const run = await check(files);
  expect([run.code, findingsOf(run)], run.stdout).toEqual([2, ['environment src/lib.rs']]);
  expect(run.stdout).toContain('cargo fetch');
});

testWith('rustup')('the toolchain that a project asks for is never downloaded', async () => {
  const run = await check({ ...fixture('rust'), 'rust-toolchain.toml': '[toolchain]\nchannel = "1.75.7"\n' });
  expect([run.code, eventsOf(run, 'error')[0].message]).toEqual([
    2,
    expect.stringContaining('rustup toolchain install 1.75.7'),
  ]);
});

test('a unit test from a model becomes an integration test, in a strict crate without the standard library', async () => {
  const reply = `Here are the tests:
\`\`\`rust
#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::{Limit, Rule};

    fn nine() -> Limit { Limit { most: 9 } }

    #[test]
    fn keeps_a_small_number() { assert_eq!(nine().apply(1), Some(1)); }
    #[test]
    fn keeps_another() { assert_eq!(nine().apply(2), Some(2)); }
    #[test]
    fn keeps_the_limit() { assert!(nine().apply(9) == Some(9), "at {}", 9); }
    #[test]
    #[should_panic(expected = "reserved")]
    fn refuses_255() { nine().apply(255); }
}
\`\`\``;
  const server = await startModelServer(({ system }) => (/write unit tests/.test(system) ? reply : 'No.'));
  const project = await createProject({
    'Cargo.toml': manifest(
      '[lints.rust]\nwarnings = "deny"\nunsafe_code = "forbid"\nunused_qualifications = "deny"\n',
      '2024',
    ),
    'src/lib.rs': '#![no_std]\nmod rules;\npub use rules::inner::{Limit, Rule};\n',
    // No compiler takes the mutant 256 for a byte.
    'src/rules.rs': `pub mod inner {
    pub trait Rule { fn apply(&self, n: u8) -> Option<u8>; }
    pub struct Limit { pub most: u8 }
    const fn reserved() -> usize { 250 + 5 }
    impl Rule for Limit {
        fn apply(&self, n: u8) -> Option<u8> {
            let _: [u8; reserved() - 1] = [0; 253 + 1];
            match n == 255 {
                true => panic!("reserved"),
                false => if n > self.most { None } else { Some(n) },
            }
        }
    }
}
`,
    'ghost.toml': settingsFor(server),
  });
  const cache = ownCache();
  const run = await project.run(['generate', 'src/rules.rs', '--symbol', 'apply'], cache);
  expect(eventsOf(run, 'tests'), run.stdout).toMatchObject([{ kept: 3 }]);
  const written = project.read('tests/rules_ghost.rs');
  expect(written.match(/(?<=^#.*\nfn )\w+/gm)).toEqual([
    'keeps_a_small_number',
    'keeps_the_limit',
    'refuses_255',
  ]);
  expect(written).toContain('use my_shop::Limit;\n');
  expect(['target', 'Cargo.lock'].filter((name) => existsSync(join(project.root, name)))).toEqual([]);
  expect(
    readdirSync(cache.env.GHOST_BUILD_CACHE, { recursive: true }).filter((path) => /trial/.test(path)),
  ).toEqual([]);
  const own = runOwn(project.root, ['cargo', 'test', '--offline', '--test', 'rules_ghost']);
  expect(own.status, own.output).toBe(0);
});
