// What a function that is called at once declares: UMD, and compiled classes and namespaces.
import { ts } from 'ts-morph';
import { type FunctionValue, isBinary, isFunctionValue, unwrap, wrapperOf } from '../expressions.js';
import { assign, readExpression } from './assignments.js';
import { EXPORTS, type Found, type Place } from './file-outline.js';
import { readObjectCall } from './object-calls.js';
import { readStatement } from './statements.js';

export function readWrapper(outline: Found, call: ts.Node, results: Place[]): void {
  const { wrapper, given = [] } = wrapperOf(call) ?? {};
  if (!wrapper) return;
  const factory = given.findLast(isFunctionValue);
  // In UMD the wrapper only picks a module system; the module is the function that it is given.
  if (factory && /\bexports\b/.test(wrapper.getText())) {
    readBody(outline, factory, [[EXPORTS]]);
    return;
  }
  for (const [index, { name }] of wrapper.parameters.entries()) {
    const binding = ts.isIdentifier(name) ? outline.scopes.getBindings(wrapper).get(name.text) : undefined;
    const places = placesIn(outline, given[index]);
    const home = places.find((place) => place[0] !== EXPORTS) ?? places[0];
    if (!binding || !home) continue;
    binding.means = home.join('.');
    for (const place of places) if (place !== home) outline.link(place, home);
  }
  readBody(outline, wrapper, results);
}

function readBody(outline: Found, wrapper: FunctionValue, results: Place[]): void {
  const { body } = wrapper;
  const last = ts.isBlock(body) ? body.statements.findLast(ts.isReturnStatement)?.expression : undefined;
  // A compiled class is `var Cart = (function () { function Cart() {} … return Cart; })()`.
  const returned = last && ts.isCallExpression(last) ? last.arguments[0] : last;
  const name = returned && ts.isIdentifier(returned) ? returned.text : undefined;
  const shared = results[0]?.join('.') === name ? name : undefined;
  outline.open(wrapper, '', shared);
  if (ts.isBlock(body))
    for (const statement of body.statements) readStatement(outline, statement, shared ? [] : results);
  else if (results.length > 0) assign(outline, results, body, body);
  else readExpression(outline, body);
  if (shared && last) readObjectCall(outline, last, last);
}

/** The names for one object in an argument such as `Shapes || (exports.Shapes = Shapes = {})`. */
function placesIn(outline: Found, argument: ts.Node | undefined): Place[] {
  if (!argument) return [];
  const node = unwrap(argument);
  if (isBinary(node, ts.SyntaxKind.BarBarToken, ts.SyntaxKind.EqualsToken)) {
    return [node.left, node.right].flatMap((side) => placesIn(outline, side));
  }
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((side) => placesIn(outline, side));
  const target = outline.findPlace(node);
  return target?.declared ? [target.place] : [];
}
