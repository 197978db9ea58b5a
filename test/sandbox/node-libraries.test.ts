import { expect, test } from 'vitest';
import { pickOutsideSystem } from '../../src/sandbox/view/node-libraries.js';

test("of the libraries that a Node has loaded, a box is given those outside the system's folders", () => {
  const loaded = [
    'linux-vdso.so.1',
    '/home/me/miniconda/bin/../lib/libnode.so.137',
    '/lib/x86_64-linux-gnu/libc.so.6',
    '/lib64/ld-linux-x86-64.so.2',
    '/usr/lib/libz.so.1',
  ];
  expect(pickOutsideSystem(loaded)).toEqual(['/home/me/miniconda/lib/libnode.so.137']);
});
