// The functions that a component hands to its framework: those of Vue's Options API, and computed values.
import { ts } from 'ts-morph';
import { calleeOf, isFunctionValue, keyOf, unwrap } from '../expressions.js';
import type { Found, Place } from './file-outline.js';
import { declareFunction } from './symbols.js';

const definers = ['defineComponent', 'defineNuxtComponent', 'Vue.extend'];
const computers = ['computed', '$derived.by'];
/** Their members are reached as `this.name`. */
const instanceOptions = ['methods', 'computed'];

/** Reads what a component's script exports by default. False if that is not an object of options. */
export function readOptions(outline: Found, component: string, exported: ts.Node): boolean {
  const options = findArgument(exported, definers) ?? unwrap(exported);
  if (!ts.isObjectLiteralExpression(options)) return false;
  for (const { key, value, site } of listProperties(options)) {
    if (instanceOptions.includes(key) && ts.isObjectLiteralExpression(value)) {
      for (const member of listProperties(value))
        declareFunctions(outline, [component, member.key], member.value, member.site);
    } else declareFunctions(outline, [component, key], value, site);
  }
  return true;
}

/** Makes a symbol of `const total = computed(() => …)`. False if the value is no such call. */
export function readComputed(outline: Found, place: Place, value: ts.Node, site: ts.Node): boolean {
  const getter = findArgument(value, computers);
  if (!getter) return false;
  if (!isFunctionValue(getter)) outline.define('variable', place, site);
  declareFunctions(outline, place, getter, site);
  return true;
}

/** A function, or those in an object such as `{ get() {}, set(value) {} }`. */
function declareFunctions(outline: Found, place: Place, value: ts.Node, site: ts.Node): void {
  if (isFunctionValue(value) || (ts.isMethodDeclaration(value) && value.body)) {
    declareFunction(outline, place, value, site);
    // However deep a function is in the options, its `this` is the component.
    if (outline.component && place[0] === outline.component) outline.receivers.set(value, outline.component);
  } else if (ts.isObjectLiteralExpression(value)) {
    for (const inner of listProperties(value))
      declareFunctions(outline, [...place, inner.key], inner.value, inner.site);
  }
}

function findArgument(node: ts.Node, callees: string[]): ts.Node | undefined {
  const call = unwrap(node);
  const [first] = ts.isCallExpression(call) && callees.includes(calleeOf(call)) ? call.arguments : [];
  return first && unwrap(first);
}

function listProperties(
  object: ts.ObjectLiteralExpression,
): { key: string; value: ts.Node; site: ts.Node }[] {
  return object.properties.flatMap((site) => {
    if (!site.name) return [];
    // A watcher may be named 'form.email', and a dot would make that two names.
    const key = keyOf(site.name).replaceAll('.', '·');
    return [{ key, value: ts.isPropertyAssignment(site) ? unwrap(site.initializer) : site, site }];
  });
}
