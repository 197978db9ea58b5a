// How people call Python's special methods. `$0` is the receiver, and `$1` and `$2` are the arguments.

const builtIns = 'len str repr bool int float complex bytes abs hash next'.split(' ');
const comparisons = { eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };
const arithmetic = {
  add: '+',
  sub: '-',
  mul: '*',
  matmul: '@',
  truediv: '/',
  floordiv: '//',
  mod: '%',
  pow: '**',
  and: '&',
  or: '|',
  xor: '^',
  lshift: '<<',
  rshift: '>>',
};

function byMethodName(spellings: string[][]): Map<string, string> {
  return new Map(spellings.map(([name, spelling = '']) => [`__${name}__`, spelling]));
}

export const specialMethods = byMethodName([
  ...builtIns.map((name) => [name, `${name}($0)`]),
  ...Object.entries(comparisons).map(([name, sign]) => [name, `($0 ${sign} $1)`]),
  ...Object.entries(arithmetic).map(([name, sign]) => [name, `$0 ${sign} $1`]),
  ...Object.entries(arithmetic).map(([name, sign]) => [`r${name}`, `$1 ${sign} $0`]),
  ['iter', 'list($0)'],
  ['reversed', 'list(reversed($0))'],
  ['round', 'round($0)'],
  ['format', 'format($0, $1)'],
  ['divmod', 'divmod($0, $1)'],
  ['neg', '-$0'],
  ['pos', '+$0'],
  ['invert', '~$0'],
  ['getitem', '$0[$1]'],
  ['getattr', 'getattr($0, $1)'],
  ['contains', '($1 in $0)'],
]);

/** Those that are called by a statement, and so by their name where a test needs an expression. */
export const specialStatements = byMethodName([
  ...Object.entries(arithmetic).map(([name, sign]) => [`i${name}`, `$0 ${sign}= $1`]),
  ['setitem', '$0[$1] = $2'],
  ['delitem', 'del $0[$1]'],
]);
