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

/** A path that may lead out of the folder that it is joined to. */
export function escapes(segment: string): boolean {
  return segment.split(/[\\/]/).includes('..');
}
