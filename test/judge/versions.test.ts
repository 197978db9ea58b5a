import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { parseVersions } from '../../src/judge/baseline/versions.js';
import { projectOf } from '../support/folder.js';

const sign = (negative) => `def sign(n):
    if n == 0:
        return "0"
    if n < 0:
        return ${negative}
    return "+"
`;

test.each(['"minus"', '"+"'])(
  'points at the edited line, also if it now reads like another: %s',
  async (now) => {
    const index = await openIndex(projectOf({ 'sign.py': sign(now) }));
    const past = await parseVersions(index, [['sign.py', Buffer.from(sign('"-"'))]]);
    expect(past.get('sign.py').editedLines.get('sign')).toBe(5);
  },
);
