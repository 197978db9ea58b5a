// How probes and mutants are written in PHP.
import { shipped } from '../../project/shipped.js';
import type { Spelling } from '../common/probes/form-probes.js';
import { createProbes } from '../common/probes/form-probes.js';
import type { Splicer } from '../common/probes/prober.js';
import type { Syntax } from '../syntax.js';
import { quoted } from './placement.js';
import { isHead, shape } from './shape.js';

/** Each file and test loads the runtime itself, since PHPUnit may give a test a process of its own. */
const load = `require_once ${quoted(shipped('languages/php/runtime.php'))};`;
const constant = /^(formal_parameters|attribute_list|(function_static|const|property)_declaration)$/;

const spelling: Spelling = {
  hit: (id) => `\\GhostProbes::hit(${id});`,
  either: (id) => [`\\GhostProbes::either(${id}, (`, '))'],
  choose: (id, mutated) => [`(\\GhostProbes::on(${id}) ? (${mutated}) : (`, '))'],
  install(splicer, { named }) {
    const code = named.slice(named.findIndex(({ type, text }) => type === 'php_tag' && text !== '<?='));
    const last = code.find((node, at) => node.get('body') ?? !isHead(code[at + 1]));
    if (last && splicer.branches.length > 0)
      splicer.insert((last.get('body')?.children[0] ?? last).end, ` ${load}`);
  },
};

export const probes = createProbes({
  shape,
  spelling: () => spelling,
  wrapsConditions: true,
  putFirst,
  leavesAlone: ({ type }) => constant.test(type),
  enter: ({ label, mutant, timeZone }) =>
    `${load} $ghostScope = \\GhostProbes::enter(${quoted(label)}, ${mutant ?? null}, ${timeZone ? quoted(timeZone) : null});`,
});

/** For `foreach (…): … endforeach;`, `case 1;` and a loop with no body. */
function putFirst(splicer: Splicer, node: Syntax, statement: string): boolean {
  const body = node.get('body');
  const last = node.children.at(-1);
  const holder = body?.type === 'colon_block' ? body : node;
  const marks = /^(case|default)_statement$/.test(node.type) ? /^[:;]$/ : /^:$/;
  const opener = shape.functions.test(node.type)
    ? undefined
    : holder.children.find(({ type }) => marks.test(type));
  if (opener) splicer.insert(opener.end, ` ${statement}`);
  else if (!body && last && /^for(each)?_statement$/.test(node.type))
    splicer.wrap(last, `{ ${statement} `, ' }');
  else return false;
  return true;
}
