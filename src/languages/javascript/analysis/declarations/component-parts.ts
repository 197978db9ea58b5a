// The functions that a component hands to its framework: those of Vue's Options API, and computed values.
import { ts } from 'ts-morph';
import { isFunctionValue, nameCallee, nameKey, unwrap } from '../expressions.js';
import type { OutlineBuilder, QualifiedName } from './file-outline.js';
import { declareFunction } from './symbols.js';

const definers = ['defineComponent', 'defineNuxtComponent', 'Vue.extend'];
const computers = ['computed', '$derived.by'];
/** Their members are reached as `this.name`. */
const instanceOptions = ['methods', 'computed'];

/** Reads what a component's script exports by default. False if that is not an object of options. */
export function readOptions(outline: OutlineBuilder, component: string, exported: ts.Node): boolean {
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
export function readComputed(
  outline: OutlineBuilder,
  place: QualifiedName,
  value: ts.Node,
  site: ts.Node,
): boolean {
  const getter = findArgument(value, computers);
  if (!getter) return false;
  if (!isFunctionValue(getter)) outline.define('variable', place, site);
  declareFunctions(outline, place, getter, site);
  return true;
}

/** A function, or those in an object such as `{ get() {}, set(value) {} }`. */
function declareFunctions(
  outline: OutlineBuilder,
  place: QualifiedName,
  value: ts.Node,
  site: ts.Node,
): void {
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
  const [first] = ts.isCallExpression(call) && callees.includes(nameCallee(call)) ? call.arguments : [];
  return first && unwrap(first);
}

function listProperties(
  object: ts.ObjectLiteralExpression,
): { key: string; value: ts.Node; site: ts.Node }[] {
  return object.properties.flatMap((site) => {
    if (!site.name) return [];
    // A watcher may be named 'form.email', and a dot would make that two names.
    const key = nameKey(site.name).replaceAll('.', '·');
    return [{ key, value: ts.isPropertyAssignment(site) ? unwrap(site.initializer) : site, site }];
  });
}
