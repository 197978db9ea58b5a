import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { installedGhost, scratchFolder } from './installed.js';
import { crate, debianPackage, type Fetch, goModule, mavenArtifact } from './published.js';
import { percent, printRows, timed } from './table.js';

interface Subject {
  name: string;
  /** The kinds that Ctags gives to functions and types. */
  kinds: string[];
  fetch: Fetch;
}

interface Place {
  file: string;
  name: string;
}

const subjects: Record<string, Subject> = {
  Go: {
    name: 'cobra 1.8.1',
    kinds: ['func', 'struct', 'interface', 'type', 'talias', 'methodSpec'],
    fetch: goModule('github.com/spf13/cobra@v1.8.1'),
  },
  Java: {
    name: 'gson 2.11.0',
    kinds: ['class', 'interface', 'enum', 'method', 'annotation'],
    fetch: mavenArtifact('com.google.code.gson:gson:2.11.0', { 'jar:sources': '' }),
  },
  Kotlin: {
    name: 'kotlinpoet 1.18.1',
    kinds: ['class', 'interface', 'object', 'method', 'typealias'],
    fetch: mavenArtifact('com.squareup:kotlinpoet-jvm:1.18.1', { 'jar:sources': '' }),
  },
  Rust: {
    name: 'semver 1.0.23',
    kinds: ['function', 'method', 'struct', 'enum', 'interface', 'typedef'],
    fetch: crate('semver', '1.0.23'),
  },
  Ruby: {
    name: "Debian's rspec-core",
    kinds: ['class', 'module', 'method', 'singletonMethod'],
    fetch: debianPackage('ruby-rspec-core'),
  },
  PHP: {
    name: "Debian's PHPUnit",
    kinds: ['class', 'interface', 'trait', 'function'],
    fetch: debianPackage('phpunit'),
  },
};

/** The functions and types that `ghost graph` finds in published packages, beside those of Universal Ctags. */
export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { ghost: { type: 'string' }, only: { type: 'string' } } });
  const ghost = await installedGhost(values.ghost);
  const rows: Record<string, Record<string, string | number>> = {};
  for (const [language, { name, kinds, fetch }] of Object.entries(subjects)) {
    if (values.only && values.only !== language) continue;
    const folder = scratchFolder('symbols');
    const root = join(folder, 'source');
    await fetch(folder);
    await execa('git', ['init', '--quiet'], { cwd: root });
    const [events, seconds] = await timed(() => ghost(root, 'graph', '--format', 'json'));
    const { nodes } = events.find(({ type }) => type === 'graph') as unknown as {
      nodes: (Place & { kind: string })[];
    };
    // Ctags has no kind for Kotlin's secondary constructors.
    const own = nodes
      .filter(
        ({ kind, name }) =>
          /^(function|method|class|type)$/.test(kind) && !/\.constructor(~\d+)?$/.test(name),
      )
      .map(keyOf);
    const theirs = (await tagsIn(root, language, kinds)).map(keyOf);
    const [extra, missed] = [without(own, theirs), without(theirs, own)];
    console.error(
      `${language} in ${root}\n  only Ghost: ${extra.slice(0, 30)}\n  only Ctags: ${missed.slice(0, 30)}`,
    );
    rows[`${language}, ${name}`] = {
      Ghost: own.length,
      Ctags: theirs.length,
      'Only Ghost': extra.length,
      'Only Ctags': missed.length,
      Agreement: percent((own.length - extra.length) / (own.length + missed.length)),
      Seconds: seconds.toFixed(1),
    };
  }
  printRows(rows);
}

const keyOf = ({ file, name }: Place): string => `${file} ${name.replace(/~\w+$/, '').split(/\.|::/).at(-1)}`;

function without(all: string[], others: string[]): string[] {
  const left = [...others];
  return all.filter((key) => !left.includes(key) || !left.splice(left.indexOf(key), 1));
}

/** Ghost lists no lambda, and nothing that is declared inside a function. */
async function tagsIn(cwd: string, language: string, kinds: string[]): Promise<Place[]> {
  const flags = [
    '-R',
    '--output-format=json',
    '--sort=no',
    `--languages=${language}`,
    '--extras=-{anonymous}',
    '-f',
    '-',
  ];
  const { stdout } = await execa('ctags', flags, { cwd, lines: true });
  const tags = stdout.map((line) => JSON.parse(line));
  const isFunction = (kind: string) => /^(function|method)$/.test(kind);
  const local = new Set(
    tags.flatMap(({ path, name, scopeKind }) => (isFunction(scopeKind) ? `${path} ${name}` : [])),
  );
  return tags
    .filter(({ kind, name }) => kinds.includes(kind) && name !== '<lambda>')
    .filter(
      ({ path, scope = '', scopeKind }) =>
        !isFunction(scopeKind) && !local.has(keyOf({ file: path, name: scope })),
    )
    .map(({ path, name }) => ({ file: path, name }));
}
