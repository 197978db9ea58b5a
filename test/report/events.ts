export const bug = {
  type: 'finding',
  fresh: true,
  id: '3f2a',
  verdict: 'bug',
  file: 'src/cart.ts',
  symbol: 'applyDiscount',
  line: 14,
  summary: 'applyDiscount(200, 10) returned 190, but its @example says 180',
  detail: 'It returned 180 before this save.',
  evidence: [],
  openedAt: '2026-01-01T00:00:00.000Z',
};

export const changed = {
  ...bug,
  id: '91c0',
  verdict: 'changed',
  file: 'src/slug.ts',
  symbol: 'slugify',
  line: 3,
  summary: "slugify('a  b') now returns 'a--b'",
  detail: undefined,
  change: { input: "slugify('a  b')", before: "'a-b'", now: "'a--b'" },
};

export const checked = { type: 'checked', file: 'src/tax.ts', passed: 6, failed: 0, ms: 210 };
