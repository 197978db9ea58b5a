// What `Object.assign` and its like declare.
import { ts } from 'ts-morph';
import { calleeOf, isFunctionValue, keyOf, propertyOf, unwrap } from '../expressions.js';
import { assign, assignImport, assignProperties } from './assignments.js';
import { EXPORTS, type Found, type Place } from './file-outline.js';
import { declareFunction, markClass } from './symbols.js';

/** Calls that put members on an object: `Object`'s own, and the ones that TypeScript and Babel emit. */
export function readObjectCall(outline: Found, node: ts.Node, site: ts.Node, result?: Place): void {
  if (!ts.isCallExpression(node)) return;
  const callee = calleeOf(node);
  const [first, second, ...others] = node.arguments.map(unwrap);
  if (!first || !second) {
    if (callee === '__export' && first) assignImport(outline, [[EXPORTS]], first);
    else readBabelStar(outline, node);
    return;
  }
  if (callee.endsWith('__exportStar')) assignImport(outline, [[EXPORTS]], first);
  const owner = outline.findPlace(first)?.place ?? result;
  if (!owner) return;
  if (callee === 'Object.assign') {
    if (result && owner !== result) outline.link(result, owner);
    for (const source of [first, second, ...others]) {
      if (ts.isObjectLiteralExpression(source)) assignProperties(outline, owner, source);
      else assignImport(outline, [owner], source);
    }
  } else if (callee === 'Object.defineProperty' && ts.isStringLiteralLike(second)) {
    readDescriptor(outline, [...owner, second.text], others[0], site);
  } else if (callee === 'Object.defineProperties' && ts.isObjectLiteralExpression(second)) {
    for (const each of second.properties.filter(ts.isPropertyAssignment)) {
      readDescriptor(outline, [...owner, keyOf(each.name)], each.initializer, each);
    }
  } else if (callee === '_createClass') {
    markClass(outline, owner);
    readDescriptorList(outline, [...owner, 'prototype'], second);
    readDescriptorList(outline, owner, others[0]);
  } else if (/(^_?|\.)inherits$|__extends$|^Object\.setPrototypeOf$/.test(callee))
    markClass(outline, owner, second);
}

function readDescriptorList(outline: Found, owner: Place, list: ts.Node | undefined): void {
  for (const descriptor of list && ts.isArrayLiteralExpression(list) ? list.elements : []) {
    const key = propertyOf(descriptor, 'key');
    if (key && ts.isStringLiteralLike(key))
      readDescriptor(outline, [...owner, key.text], descriptor, descriptor);
  }
}

function readDescriptor(outline: Found, place: Place, descriptor: ts.Node | undefined, site: ts.Node): void {
  const value = propertyOf(descriptor, 'value');
  if (value) assign(outline, [place], value, site);
  for (const role of ['getter', 'setter'] as const) {
    const accessor = propertyOf(descriptor, role.slice(0, 3));
    if (!accessor || !(isFunctionValue(accessor) || ts.isMethodDeclaration(accessor)) || !accessor.body)
      continue;
    if (place[0] !== EXPORTS) {
      declareFunction(
        outline,
        place,
        accessor,
        role === 'getter' && !propertyOf(descriptor, 'set') ? site : accessor,
        role,
      );
      continue;
    }
    const [statement] = ts.isBlock(accessor.body) ? accessor.body.statements : [];
    const result = statement && ts.isReturnStatement(statement) ? statement.expression : accessor.body;
    const source = result && outline.findPlace(result);
    if (source) outline.link(place, source.place);
  }
}

/** Babel writes `export *` as `Object.keys(_module).forEach(key => { … exports … })`. */
function readBabelStar(outline: Found, { expression, arguments: [callback] }: ts.CallExpression): void {
  if (!ts.isPropertyAccessExpression(expression) || calleeOf(expression.expression) !== 'Object.keys') return;
  const [module] = (expression.expression as ts.CallExpression).arguments;
  const source = module && outline.findPlace(module);
  if (source && callback?.getText().includes('__esModule')) outline.link([EXPORTS], source.place);
}
