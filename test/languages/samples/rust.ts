import { fixture } from '../../support/polyglot.js';

const rustTest = (name, ...lines) =>
  `#[test]\nfn ${name}() {\n${lines.map((line) => `    ${line}\n`).join('')}}`;

export const samples = [
  {
    name: 'Rust',
    needs: ['cargo'],
    // A crate that was copied out of a vendor folder has this, and is still the project.
    files: { ...fixture('rust'), '.cargo-checksum.json': '{}' },
    source: 'shop/src/pricing.rs',
    symbol: 'discount',
    testFile: 'shop/tests/pricing_ghost.rs',
    command: ['cargo', 'test', '--offline', '--test', 'pricing_ghost'],
    reply: (...tests) =>
      `use my_shop::pricing::discount;\nuse std::process::Command;\n\n${tests.join('\n\n')}`,
    tests: {
      good: rustTest('takes_a_tenth_off', 'assert_eq!(discount(200, 10), 180);'),
      mistaken: rustTest('is_free_above_100', 'assert_eq!(discount(200, percent), 0);'),
      healed: rustTest('is_free_above_100', 'let percent = 101;', 'assert_eq!(discount(200, percent), 0);'),
      bent: rustTest('is_free_above_100', 'let percent = 101;', 'assert_eq!(discount(200, percent), 1);'),
      empty: rustTest('runs', 'discount(1, 2);'),
      shell: rustTest('shell', 'Command::new("true").status().unwrap();', 'assert_eq!(discount(1, 0), 1);'),
      unparsed: rustTest('unparsed', 'let got = discount(1, ) );'),
    },
    breaking: ['total - total * percent / 100', 'total - total * percent / 100 - 1'],
    unfinished: ['return 0;\n    }', 'return 0;\n'],
  },
];
