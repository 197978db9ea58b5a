// Tells from its text, without parsing, what kinds of test a Python file holds.

/** Whether a test file has a class that unittest would run. */
export function holdsTestCase(text: string): boolean {
  return /^class \w+\([^)]{0,200}TestCase\b/m.test(text);
}

export function holdsDoctest(text: string): boolean {
  return /^[ \t]*(?:[rR]?(?:"""|''')[ \t]*)?>>> /m.test(text);
}
