// Finds the routes and components of a file, with the harnesses and inputs to try on them.

import { findRoutes } from '../../analyse/routes.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Route } from '../../contracts/routes.js';
import type { Shape, Slot, Value } from '../../contracts/values.js';
import type { Harness, HarnessContext, Props, WebAnswer } from '../../contracts/web.js';
import { learnConventions } from '../../conventions/learn.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { string } from '../../languages/common/values/shapes.js';
import { parentFolder } from '../../project/folders.js';
import { ordinaryRow } from '../inputs/ordinary.js';
import { buildConstantPool } from '../inputs/pool.js';
import type { ValueRow } from '../inputs/rows.js';
import { importDeclaration } from '../inputs/shapes/scope.js';
import { readSlots } from '../inputs/shapes/slots.js';
import { openInputContext } from '../inputs/subject.js';
import { rowVariants } from '../inputs/variants.js';
import type { ProbeInput } from './replies.js';
import { proposeRequests, signIn } from './requests.js';

/** A route or a component: one way into a symbol through its framework. */
export interface EntryPoint {
  symbol: CodeSymbol;
  route?: Route;
  /** Best first. */
  harnesses: Harness[];
  /** The ordinary one first. */
  inputs: ProbeInput[];
}

/** Runs nothing. */
export async function findEntryPoints(
  target: InstrumentedSource,
  symbols: CodeSymbol[],
): Promise<EntryPoint[]> {
  const { index, language, runEnvironment, source, placement } = target;
  const [web, values] = await Promise.all([language.web?.(), language.values?.()]);
  if (!web || !values) return [];
  const routes = (await findRoutes(runEnvironment.project.root, index)).filter(
    ({ owner }) => owner.file === source.path,
  );
  const shared = routes.length > 0 ? (await learnConventions(target)).fixtures : [];
  const harnessContext: HarnessContext = {
    root: runEnvironment.project.root,
    placement,
    files: () => index.graph.files(),
    readText: (file) => index.text(file),
    isPrivate: (file) => index.scope.private(file),
    lookup: (file, name) => index.graph.lookup(file, name),
    reach: (declaration) => importDeclaration({ target, values }, declaration),
    fixtures: shared
      .filter(({ file }) => placement.testFile.startsWith(parentFolder(file)))
      .map(({ name }) => name),
  };
  const entryPoints: EntryPoint[] = [];
  for (const symbol of symbols) {
    for (const route of routes.filter(({ owner }) => owner.name === symbol.name)) {
      const harnesses = web.routeHarnesses(harnessContext, route);
      const requests = proposeRequests(index, route);
      const inputs = harnesses[0]?.signsIn ? [...requests, ...signIn(requests)] : requests;
      entryPoints.push({ symbol, route, harnesses, inputs });
    }
    const harnesses = web.componentHarnesses?.(harnessContext, symbol) ?? [];
    if (harnesses.length > 0)
      entryPoints.push({ symbol, harnesses, inputs: await proposeProps(target, symbol) });
  }
  return entryPoints.filter(({ harnesses, inputs }) => harnesses.length > 0 && inputs.length > 0);
}

/** Tells the prompts and the gate that tests reach the symbol by this harness. */
export function serve(
  { served }: InstrumentedSource,
  { symbol, route, inputs }: EntryPoint,
  harness: Harness,
): void {
  const known = served?.get(symbol.name);
  const routes = [...(known?.routes ?? []), ...(route ? [route] : [])];
  const answer: WebAnswer | string = route ? { status: 200 } : 'EXPECTED';
  const title = `${route ? `${route.method} ${route.path}` : symbol.name} gives what it promises`;
  const example = harness.write(title, inputs[0]?.input, answer);
  served?.set(symbol.name, {
    ...(known ?? { imports: harness.imports, support: harness.support, example }),
    routes,
  });
}

/** Where nothing may run, the best harness is taken to work. */
export function serveUntried(target: InstrumentedSource, entryPoints: EntryPoint[]): void {
  for (const entryPoint of entryPoints) serve(target, entryPoint, entryPoint.harnesses[0] as Harness);
}

const mostPropVariants = 30;

/** Ordinary props, then those that differ from them in one place. */
async function proposeProps(target: InstrumentedSource, symbol: CodeSymbol): Promise<ProbeInput[]> {
  const context = await openInputContext(target, symbol, []);
  const slots = findFields(readSlots(context, symbol)[0]?.shape).map(asText);
  const plain = ordinaryRow(slots);
  if (!plain) return [];
  const toProps = (row: ValueRow) =>
    slots.flatMap(({ name }, at): Props => (row[at] ? [[name, row[at]]] : []));
  const variants = rowVariants(slots, plain, buildConstantPool(symbol.constants, [])).filter(needsNoImport);
  return [plain, ...variants.slice(0, mostPropVariants)].map((row) => {
    const at = row.findIndex((value, place) => value !== plain[place]);
    const value = row[at];
    const input = toProps(row);
    if (at < 0) return { input, words: '' };
    const name = slots[at]?.name;
    return { input, words: value ? `when ${name} is ${describeValue(value)}` : `without ${name}` };
  });
}

function findFields(shape: Shape | undefined): Slot[] {
  if (shape?.kind === 'union') return shape.options.map(findFields).find(({ length }) => length > 0) ?? [];
  return shape?.kind === 'record' ? shape.slots : [];
}

/** What a component shows and says nothing of, such as its children, is most often text. */
function asText(slot: Slot): Slot {
  return slot.shape.kind === 'unknown' || slot.shape.kind === 'opaque' ? { ...slot, shape: string } : slot;
}

const needsNoImport = (row: ValueRow): boolean => !/"imports":\[\{/.test(JSON.stringify(row));

function describeValue(value: Value): string {
  if (value.kind === 'list') return value.items.length === 0 ? 'empty' : `a list of ${value.items.length}`;
  return 'value' in value ? String(value.value).trim().slice(0, 24) || 'empty' : 'given';
}
