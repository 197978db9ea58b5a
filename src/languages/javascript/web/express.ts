import { ts } from 'ts-morph';
import type { FileModel } from '../../../contracts/code-model.js';
import type { Route, Router, Routing } from '../../../contracts/routes.js';
import type { Reference } from '../../../contracts/values.js';
import type { Kit, WebRequest } from '../../../contracts/web.js';
import { methodCall, readRouteCall } from '../analysis/declarations/handlers.js';
import { isFunctionValue, unwrap } from '../analysis/expressions.js';
import { requiredModule } from '../tests/imports.js';
import { rangeOf } from '../tests/tree.js';
import { quote } from '../tests/write-code.js';
import { dotted, functionAround, hasDependency, lineOf, plainPath, prefixIn } from './names.js';
import { defaultImport, literal, type RouteHarness, routeHarness, sendHarness } from './write.js';

const guardWords =
  /^(?!require\(['"]\.\/routes?\/).*(auth|guard|protect|passport|jwt|verify|login|permission|api_?key)/is;

const isPath = (node: ts.Node): boolean =>
  /^['"`[]/.test(node.getText()) ||
  /^[\w.]*(prefix|path|base|url|root|api|v\d)[\w.]*(?<!routes?|router|auth|key|limiter)$/i.test(
    node.getText(),
  );

export function readExpress(file: FileModel, nodes: ts.Node[]): Routing {
  const routing: Routing = { routers: [], routes: [], mounts: [] };
  const usesExpress = file.imports.some(({ specifier }) => specifier === 'express');
  /** Guards that an earlier `use` set up for all that follows. */
  const standing: { router: string; prefix: string; code: string }[] = [];
  for (const node of nodes) {
    const within = () => functionAround(file, node)?.name;
    const [route, call] = [readRouteCall(node), methodCall(node)];
    if (route) {
      const { router, method, path, handler } = route;
      const own =
        isFunctionValue(handler) && file.symbols.find(({ body }) => body.start === handler.body.getStart());
      const inPlace = isFunctionValue(handler) && !own;
      routing.routes.push({
        within: within(),
        router: dotted(router),
        method: method === 'ALL' ? 'ANY' : method,
        path: plainPath(path),
        line: lineOf(handler),
        handler: own ? own.name : inPlace ? (within() ?? '') : dotted(handler),
        ...(inPlace && { code: { ...rangeOf(handler), line: lineOf(handler), endLine: lineOf(handler) } }),
      });
    } else if (call?.name === 'use') {
      const [first] = call.given;
      const hasPath = call.given.length > 1 && first !== undefined && isPath(first);
      const [prefix, parts] = [hasPath ? prefixIn(first) : '', call.given.slice(hasPath ? 1 : 0)];
      const router = dotted(call.receiver);
      const earlier = standing.filter((one) => one.router === router && prefix.startsWith(one.prefix));
      for (const [at, given] of parts.entries()) {
        const guards = [
          ...earlier.map(({ code }) => code),
          ...parts.slice(0, at).map((one) => one.getText()),
        ];
        if (parts.length === 1 && guardWords.test(given.getText()))
          standing.push({ router, prefix, code: given.getText() });
        const specifier = ts.isExpression(given) ? requiredModule(given) : undefined;
        const child = specifier ? { specifier } : { name: dotted(given) };
        routing.mounts.push({ within: within(), router, child, prefix, guards });
      }
    } else if (usesExpress && ts.isVariableDeclaration(node) && node.initializer) {
      const made = /^(?:new )?(?:\w+ = |module\.exports = )?(express|(?:[\w()'"]+\.)?Router)\(/.exec(
        unwrap(node.initializer).getText(),
      )?.[1];
      if (!made) continue;
      const factory = within();
      const name = [factory, node.name.getText()].filter(Boolean).join('.');
      routing.routers.push({
        file: file.path,
        name,
        framework: 'express',
        prefix: '',
        isApp: made === 'express',
        factory,
      });
    }
  }
  return routing;
}

/** The whole application where a test can import it, else the nearest router in an application of the test's own. */
export function expressHarnesses(kit: Kit, route: Route): RouteHarness[] {
  const { placement, root } = kit;
  const { dialect } = placement;
  const apps = route.routers.flatMap((router): Reference[] => {
    const made = reachRouter(kit, router);
    if (!made || router.isApp) return made ? [made] : [];
    const guards = router.guards.flatMap((guard) => reachIn(kit, guard.file, guard.name) ?? []);
    if (guards.length < router.guards.length) return [];
    const parts = [...guards, made];
    const reference = `express().use(express.json()).use(${quote(router.outside.replace(/\{(\w+)\}/g, ':$1') || '/')}, ${parts.map((one) => one.reference).join(', ')})`;
    return [
      {
        imports: [defaultImport('express', 'express', dialect), ...parts.flatMap((one) => one.imports)],
        reference,
      },
    ];
  });
  const hasSupertest = hasDependency(root, route.file, 'supertest');
  return apps.slice(0, 2).flatMap(({ imports, reference }) => {
    const own = sendHarness(dialect, 'express.ts', imports, { APP: reference });
    if (!hasSupertest) return [own];
    const send = ({ method, path, body, headers }: WebRequest) =>
      `request(${reference}).${method.toLowerCase()}(${quote(path)})` +
      (headers ? `.set(${literal(headers)})` : '') +
      (body === undefined ? '' : `.send(${literal(body)})`);
    const reads = { json: 'response.body', text: 'response.text' };
    const supertest = [defaultImport('supertest', 'request', dialect), ...imports];
    return [routeHarness(dialect, { imports: supertest, support: [], send, reads }), own];
  });
}

function reachRouter(kit: Kit, { file, name, factory }: Router): Reference | undefined {
  const declared = kit.lookup(file, factory ?? name);
  const reached = reachIn(kit, file, factory ?? name);
  if (!reached || !declared || !('parameters' in declared)) return reached;
  const isReady = !declared.async && declared.parameters.every(({ optional }) => optional);
  return isReady ? { ...reached, reference: `${reached.reference}()` } : undefined;
}

function reachIn({ lookup, readText, reach }: Kit, file: string, name: string): Reference | undefined {
  const declared = /^[\w$.]+$/.test(name) ? lookup(file, name) : undefined;
  const text = (declared && readText(declared.file)) ?? '';
  // Importing it would start a server on the program's own port.
  const listens = /^(?:\w[^\n]{0,60})?\.listen\(/m.test(text.replace(/^if .*/gm, ''));
  return declared && !listens ? reach(declared) : undefined;
}
