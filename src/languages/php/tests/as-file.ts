// Makes a whole PHP file of a model's reply.
import { className } from '../placement.js';

export const enclosure: [string, string] = ['<?php class GhostTest extends TestCase {\n', '\n}\n'];

/** Where a member of a class begins, with its attributes and its doc comment. */
const member = /^(#\[.*\n|\/\*\*[^/]*\*\/\n)*((public|protected|private) |function test)/m;
/** The mark of a test that is not named as one: `#[Test] public function adds`, or `@test` in its doc comment. */
const marked =
  /(?:#\[[\w\\]*\bTest\]|\/\*\*(?:(?!\*\/)[\s\S])*?@test\b(?:(?!\*\/)[\s\S])*\*\/)\s*((?:#\[.*\s*)*(?:public )?function )(\w+)/g;

/** A reply may lack the tag and the class. Its tests are to be known by their names, as in every PHPUnit. */
export function asFile(reply: string): string {
  const code = reply
    .replace(/^\s*<\?php\b|^\?>\s*$/gm, '')
    .replace(marked, (_, head, name) => `${head}test${className(name.replace(/^test/, ''))}`);
  const at = /\bclass \w+\s+extends \S*TestCase\b/.test(code) ? -1 : code.search(member);
  if (at < 0) return `<?php\n${code}\n`;
  return `<?php\n${code.slice(0, at)}\nclass GhostTest extends TestCase {\n${code.slice(at)}${enclosure[1]}`;
}
