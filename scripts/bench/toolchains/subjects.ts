import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { crate, debianSource, type Fetch, goModule, mavenArtifact } from '../published.js';

export interface Subject {
  name: string;
  fetch: Fetch;
  /** Gets its dependencies, and what the published form lacks. */
  prepare?(root: string): Promise<unknown>;
  /** Its own test command, offline. */
  command: string[];
  passed(output: string): number;
  file: string;
  /** A piece of the file, the same in other words, and a mistake in its place. */
  edit: [original: string, same: string, wrong: string];
}

const total = (output: string, pattern: RegExp): number =>
  [...output.matchAll(pattern)].reduce((sum, [, count = 1]) => sum + Number(count), 0);

const maven = {
  command: ['mvn', '-B', '-o', `-Dmaven.repo.local=${homedir()}/.m2/repository`, '-Drat.skip', 'test'],
  passed(output: string): number {
    const [, run, skipped] = [...output.matchAll(/Tests run: (\d+), .*Skipped: (\d+)/g)].at(-1) ?? [];
    return Number(run) - Number(skipped);
  },
};
const fetchForTests = (cwd: string) => execa('mvn', ['-B', '-q', '-Drat.skip', 'test'], { cwd });

export const subjects: Record<string, Subject> = {
  Go: {
    name: 'cobra 1.8.1',
    fetch: goModule('github.com/spf13/cobra@v1.8.1'),
    prepare: (cwd) => execa('go', ['mod', 'download'], { cwd }),
    command: ['go', 'test', '-v', './...'],
    passed: (output) => total(output, /^--- PASS/gm),
    file: 'args.go',
    edit: ['if len(args) < n {', 'if n > len(args) {', 'if len(args) < n-1 {'],
  },
  Java: {
    name: 'commons-cli 1.9.0',
    fetch: mavenArtifact('commons-cli:commons-cli:1.9.0', {
      'jar:sources': 'src/main/java',
      'jar:test-sources': 'src/test/java',
      pom: 'pom.xml',
    }),
    async prepare(root) {
      // The jar has the tests' resources among their code.
      const filter = (path: string) => !path.endsWith('.java');
      cpSync(join(root, 'src/test/java'), join(root, 'src/test/resources'), { recursive: true, filter });
      await fetchForTests(root);
    },
    ...maven,
    file: 'src/main/java/org/apache/commons/cli/Util.java',
    edit: ['str.substring(2)', 'str.substring(1 + 1)', 'str.substring(1)'],
  },
  Kotlin: {
    name: "kotlinpoet 1.18.1, with one test of the benchmark's",
    fetch: mavenArtifact('com.squareup:kotlinpoet-jvm:1.18.1', { 'jar:sources': 'src/main/kotlin' }),
    async prepare(root) {
      const reflection =
        '<groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-reflect</artifactId><version>1.9.25</version>';
      const pom = readFileSync(
        new URL('../../../test/fixtures/polyglot/kotlin/pom.xml', import.meta.url),
        'utf8',
      )
        .replace('<dependencies>', `$&<dependency>${reflection}</dependency>`)
        .replace(
          '</extensions>',
          '$&<configuration><languageVersion>2.1</languageVersion><args><arg>-jvm-default=no-compatibility</arg></args></configuration>',
        );
      writeFileSync(join(root, 'pom.xml'), pom);
      cpSync(new URL('NamesTest.kt', import.meta.url), join(root, 'src/test/kotlin/NamesTest.kt'));
      await fetchForTests(root);
    },
    ...maven,
    file: 'src/main/kotlin/commonMain/com/squareup/kotlinpoet/NameAllocator.kt',
    edit: ['if (i == 0 &&', 'if (i < 1 &&', 'if (i == 1 &&'],
  },
  Rust: {
    name: 'semver 1.0.23',
    fetch: crate('semver', '1.0.23'),
    async prepare(cwd) {
      rmSync(join(cwd, '../Cargo.toml'));
      await execa('cargo', ['fetch'], { cwd });
    },
    command: ['cargo', 'test', '--offline'],
    passed: (output) => total(output, /^test result: \w+\. (\d+) passed/gm),
    file: 'src/eval.rs',
    edit: ['ver.minor > minor', 'minor < ver.minor', 'ver.minor < minor'],
  },
  Ruby: {
    name: "Debian's chronic",
    fetch: debianSource('ruby-chronic'),
    // Its tests ask for the name that it had before it was forked.
    prepare: async (root) => cpSync(join(root, 'lib/gitlab-chronic.rb'), join(root, 'lib/chronic.rb')),
    command: ['ruby', '-Ilib', '-Itest', '-e', 'Dir["test/test_*.rb"].each { |file| require "./#{file}" }'],
    passed: (output) => total(output, /(\d+) runs,/g),
    file: 'lib/chronic/parser.rb',
    edit: ['text.to_s.downcase', 'text.to_s.dup.downcase', 'text.to_s.upcase'],
  },
  PHP: {
    name: "Debian's doctrine/inflector",
    fetch: debianSource('php-doctrine-inflector'),
    prepare: (cwd) =>
      execa('composer', ['dump-autoload', '--dev', '--no-interaction'], {
        cwd,
        env: { COMPOSER_DISABLE_NETWORK: '1' },
      }),
    command: ['phpunit', '--colors=never', '--bootstrap', 'vendor/autoload.php'],
    passed: (output) => total(output, /^OK \((\d+) tests/gm),
    file: 'lib/Doctrine/Inflector/Inflector.php',
    edit: [
      'lcfirst($this->classify($word))',
      'lcfirst($this->classify("$word"))',
      'ucfirst($this->classify($word))',
    ],
  },
};
