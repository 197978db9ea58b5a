// The guardrails: what a generated test may not do. Each language finds the facts, and these rules judge them.
import type { Subject } from '../../../../contracts/test-syntax.js';

/** Each rule in the words that the user, and the model that must mend the test, will read. */
export const guardrails = {
  unparsed: () => 'it is not one test that parses',
  shell: (name: string) => `it starts a shell or another process (${name})`,
  network: (name: string) => `it uses the network (${name})`,
  writes: (name: string) => `it writes outside a temporary folder (${name})`,
  skips: (name: string) => `it is skipped, singled out or expected to fail (${name})`,
  exits: (name: string) => `it ends the test run (${name})`,
  evaluates: (name: string) => `it runs or looks up code from text (${name})`,
  snapshot: (name: string) => `it compares with a snapshot instead of an expected value (${name})`,
  tampers: (name: string) => `it replaces or shadows the assertion API (${name})`,
  mocksSubject: (name: string) => `it mocks or reassigns ${name}, the code under test`,
  copiesSubject: (name: string) => `it defines its own ${name} instead of testing the real one`,
  missesSubject: (name: string) => `it never mentions ${name}, the code under test`,
};

/** How a test treats the code under test. Asked in this order, and only until one rule is broken. */
export interface SubjectUse {
  isMocked(): boolean;
  isCopied?(): boolean;
  isMentioned(): boolean;
}

/** The test must name the real symbol, and leave it as it is. The messages call it `name`, or `mockedName`. */
export function checkSubject(
  use: SubjectUse,
  { indirect }: Subject,
  name: string,
  mockedName = name,
): string | undefined {
  if (use.isMocked()) return guardrails.mocksSubject(mockedName);
  if (indirect) return undefined;
  if (use.isCopied?.()) return guardrails.copiesSubject(name);
  return use.isMentioned() ? undefined : guardrails.missesSubject(name);
}

/** The name of the method, if the test must call it on an instance. */
export function instanceMember({ symbol }: Subject): string | undefined {
  const own = symbol.name.slice((symbol.parent?.length ?? -1) + 1);
  const onInstance = symbol.kind === 'method' && symbol.role !== 'constructor' && symbol.role !== 'static';
  return onInstance && symbol.access?.members.at(-1) !== own ? own : undefined;
}

/** Something that a test replaces: by a mock, a spy, a patch or an assignment. */
export interface Replacement<Path> {
  /** Nothing if the owner is the test's own object. */
  path?: Path;
  key?: string;
}

/** As in `cart.total = () => 5`. An assignment to a getter or setter is its ordinary use. */
export function replacesOnInstance({ path, key }: Replacement<unknown>, subject: Subject): boolean {
  const isProperty = subject.symbol.role === 'getter' || subject.symbol.role === 'setter';
  return path === undefined && key !== undefined && key === instanceMember(subject) && !isProperty;
}

/** A place where a test names something that is not its own. */
export interface OuterName<Node> {
  node: Node;
  /** With aliases resolved, such as `fs.writeFileSync` or `os.remove`. A `?` stands for a computed key. */
  name: string;
  /** It is only stored, or handed to the framework's API for mocks or assertions. */
  inspected: boolean;
}

/** What a language knows of the names that act on the world outside a test. */
export interface EffectRules<Node> {
  evaluates(outer: OuterName<Node>): boolean;
  /** It is not the real thing: the test has mocked it, for one. */
  isFake(outer: OuterName<Node>): boolean;
  exits: RegExp;
  shell: RegExp;
  network: RegExp;
  /** The data and error classes of a `shell` or `network` module. */
  harmless: RegExp;
  writesOutside(outer: OuterName<Node>): boolean;
}

export function checkEffects<Node>(names: OuterName<Node>[], rules: EffectRules<Node>): string | undefined {
  for (const outer of names) {
    const { name } = outer;
    if (rules.evaluates(outer)) return guardrails.evaluates(name);
    if (outer.inspected || rules.isFake(outer)) continue;
    if (rules.exits.test(name)) return guardrails.exits(name);
    if (rules.shell.test(name) && !rules.harmless.test(name)) return guardrails.shell(name);
    if (rules.network.test(name) && !rules.harmless.test(name)) return guardrails.network(name);
    if (rules.writesOutside(outer)) return guardrails.writes(name);
  }
  return undefined;
}

/** A path that may lead out of the folder that it is joined to. */
export function escapes(segment: string): boolean {
  return segment.split(/[\\/]/).includes('..');
}

/** A path that discards whatever it is joined to: `/etc`, `~` or `C:`. */
export function isRooted(segment = ''): boolean {
  return /^([/~]|\w:)/.test(segment);
}
