/** Deno's standard library: the module that holds all of its assertions, under the names that projects give it. */
const whole =
  /^(?:(?:jsr:)?@std\/assert(?:@[^/]+)?|(?:https:\/\/deno\.land\/|\$)?std(?:@[^/]+)?\/(?:assert\/mod|testing\/asserts)\.ts)$/;
const part =
  /^(?:(?:jsr:)?@std\/assert(?:@[^/]+)?|(?:https:\/\/deno\.land\/|\$)?std(?:@[^/]+)?\/assert)\/[\w.-]+$/;

/** Those that take the same arguments as a method of `node:assert/strict`. */
export const stdAssertions: Record<string, string> = {
  assert: 'ok',
  assertEquals: 'deepEqual',
  assertNotEquals: 'notDeepEqual',
  assertStrictEquals: 'equal',
  assertNotStrictEquals: 'notEqual',
  assertMatch: 'match',
  assertNotMatch: 'doesNotMatch',
  assertThrows: 'throws',
  assertRejects: 'rejects',
};

export function isStdAssert(module: string): boolean {
  return whole.test(module) || part.test(module);
}

export function isWholeStdAssert(module: string): boolean {
  return whole.test(module);
}
