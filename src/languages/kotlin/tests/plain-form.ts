// Rewrites a model's Kotlin tests so that each can leave its class.
import { annotationsOf } from '../../common/declarations.js';
import { indentAt } from '../../common/tests/lines.js';
import { applySplices, insertion, type Splice } from '../../common/tests/splice.js';
import { childOf, findAll, readTree } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { shape } from '../shape.js';

/** Each test gets a block for its body, and the beans that a constructor takes become properties. */
export function simplifyReply(reply: string): string {
  const code = `${reply}\n`;
  const { root, errorAt } = readTree(shape, code);
  if (errorAt !== undefined) return code;
  const bodies = findAll(root, /^function_declaration$/).flatMap((node) => withBlock(node, code));
  return applySplices(code, [...bodies, ...findAll(root, /^class_declaration$/).flatMap(withProperties)]);
}

/** JUnit also passes over a test whose expression has a value. */
function withBlock(node: Syntax, code: string): Splice[] {
  const expression = childOf(node, /^function_body$/)?.named.find(({ type }) => type !== 'block');
  const start = childOf(node, /^function_value_parameters$/)?.end;
  if (!expression || !start || !annotationsOf(node).some(({ text }) => /^@(Test|Before\w*)$/.test(text)))
    return [];
  const margin = indentAt(code, node.start);
  const lines = expression.text.includes('"""')
    ? expression.text
    : expression.text.replace(/\n(?=.)/g, '\n    ');
  return [{ start, end: node.end, text: ` {\n${margin}    ${lines}\n${margin}}` }];
}

function withProperties(node: Syntax): Splice[] {
  const given = childOf(node, /^primary_constructor$/);
  const body = childOf(node, /^class_body$/);
  if (!given?.text.includes('@Autowired') || !body) return [];
  const properties = findAll(given, /^class_parameter$/).map(
    ({ text }) => `\n    @Autowired\n    private lateinit var ${text.replace(/^[\s\S]*\bva[lr] /, '')}\n`,
  );
  return [{ start: given.start, end: given.end, text: '' }, insertion(body.start + 1, properties.join(''))];
}
