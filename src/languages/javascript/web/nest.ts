// NestJS's routes, and how a test reaches them.
import { ts } from 'ts-morph';
import type { FileModel } from '../../../contracts/code-model.js';
import type { Route, Routing } from '../../../contracts/routes.js';
import type { HarnessContext, RouteHarness } from '../../../contracts/web.js';
import { readMethodCall } from '../analysis/declarations/frameworks.js';
import { findProperty, nameCallee, readDottedName } from '../analysis/expressions.js';
import { namedImport } from '../tests/framework.js';
import { findLine, readString } from '../tree.js';
import { plainPath, readPrefix } from './names.js';
import { sendHarness } from './write.js';

/** `new ValidationPipe({ whitelist: true })` */
const plainValidationPipe = /^new ValidationPipe\((\{( ?\w+: (true|false|\d+),?)* ?\})?\)$/;

/** The application holds modules, which hold modules and controllers. */
export function readNest(file: FileModel, nodes: ts.Node[]): Routing {
  const routing: Routing = { routers: [], routes: [], mounts: [] };
  const router = { file: file.path, framework: 'nest', prefix: '' };
  const mount = (parent: string, child: ts.Node) => {
    // `ConfigModule.forRoot()` stands for its class.
    const [name = ''] = readDottedName(child).split('.');
    routing.mounts.push({ router: parent, child: { name }, prefix: '' });
  };
  for (const node of nodes) {
    if (ts.isCallExpression(node) && nameCallee(node) === 'NestFactory.create' && node.arguments[0]) {
      routing.routers.push({ ...router, name: '<app>', isApp: true, ...readAppSettings(nodes) });
      mount('<app>', node.arguments[0]);
    }
    if (!ts.isClassDeclaration(node) || !node.name) continue;
    const name = node.name.text;
    const found = findDecorator(node, /^(Controller|Module)$/);
    if (!found) continue;
    routing.routers.push({ ...router, name, prefix: readPath(found.given) });
    for (const list of ['controllers', 'imports'].map((key) => findProperty(found.given, key)))
      for (const child of list && ts.isArrayLiteralExpression(list) ? list.elements : []) mount(name, child);
    for (const member of node.members.filter(ts.isMethodDeclaration)) {
      const verb = findDecorator(member, /^(Get|Post|Put|Patch|Delete|All)$/);
      if (!verb) continue;
      const method = verb.name === 'All' ? 'ANY' : verb.name.toUpperCase();
      const handler = `${name}.${member.name.getText()}`;
      const path = readPath(verb.given);
      routing.routes.push({ router: name, method, path, line: findLine(member), handler });
    }
  }
  return routing;
}

/** The outermost module first, since it may hold guards and pipes. An inner one needs fewer services to start. */
export function nestHarnesses(
  { placement, lookup, reach }: HarnessContext,
  { routers }: Route,
): RouteHarness[] {
  const setup = routers[0]?.setup ?? [];
  const modules = routers.slice(0, -1).flatMap(({ file, name }) => {
    const declared = lookup(file, name);
    return (declared && reach(declared)) ?? [];
  });
  const framework = [namedImport('@nestjs/core', 'NestFactory')];
  if (setup.join().includes('ValidationPipe'))
    framework.push(namedImport('@nestjs/common', 'ValidationPipe'));
  return modules
    .filter((_, at) => at === 0 || at === modules.length - 1)
    .map(({ imports, reference }) =>
      sendHarness(placement.dialect, 'nest.ts', [...framework, ...imports], {
        MODULE: reference,
        SETUP: setup.join('\n  '),
      }),
    );
}

/** What `main.ts` sets that changes an answer, as far as it is written in plain values. */
function readAppSettings(nodes: ts.Node[]): { prefix: string; setup: string[] } {
  const calls = nodes.flatMap((node) => readMethodCall(node) ?? []);
  const prefix = readString(calls.find(({ name }) => name === 'setGlobalPrefix')?.given[0]);
  const pipe = calls
    .filter(({ name }) => name === 'useGlobalPipes')
    .flatMap(({ given }) => given)
    .map((node) => node.getText().replace(/\s+/g, ' '))
    .find((code) => plainValidationPipe.test(code));
  const setup: string[] = [];
  if (prefix && /^[\w/-]+$/.test(prefix)) setup.push(`app.setGlobalPrefix('${prefix}');`);
  if (pipe) setup.push(`app.useGlobalPipes(${pipe});`);
  return { prefix: plainPath(prefix ?? ''), setup };
}

function findDecorator(node: ts.HasDecorators, names: RegExp): { name: string; given?: ts.Node } | undefined {
  const expressions = ts.getDecorators(node)?.map(({ expression }) => expression);
  const call = expressions?.find((one) => names.test(nameCallee(one)));
  return call && ts.isCallExpression(call) ? { name: nameCallee(call), given: call.arguments[0] } : undefined;
}

function readPath(given: ts.Node | undefined): string {
  return readPrefix(given && ts.isObjectLiteralExpression(given) ? findProperty(given, 'path') : given);
}
