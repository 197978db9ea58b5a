// Makes up requests for a route.

import type { CodeIndex } from '../../analyse/code-index.js';
import { isSymbol } from '../../contracts/code-model.js';
import type { Route } from '../../contracts/routes.js';
import type { WebRequest } from '../../contracts/web.js';
import { listUsed } from '../../graph/callees.js';
import {
  declaredBody,
  type Fields,
  guessValue,
  namesRead,
  plainValue,
  readBody,
  readDeclaration,
} from './bodies.js';
import type { ProbeInput } from './replies.js';

const unknownId = '999999';
/** The `a1` of `{ a1: …`, `[['a1', …` or `id: 'a1'`. */
const tableKey = /(?:[{,]\s{0,20}['"]?(?=[\w-]+['"]?:)|\[\[['"]|\b(?:id|slug)['"]?: ['"]?)([\w-]{1,40})/g;
/** Such as `int` or `Optional[str]`. */
const plainType = /^(Optional\[|Annotated\[)?(str|int|float|bool|Literal)\b/;
/** FastAPI's marks for a parameter that does not come from the query, such as `Depends(get_db)`. */
const otherSource = /\b(Depends|Header|Cookie|Body|Form|Security)\(/;

/** The valid request, then an invalid and an unknown one. None has credentials, but for one with a made-up token. */
export function proposeRequests(index: CodeIndex, route: Route): ProbeInput[] {
  const { method, handler } = route;
  const own = index.text(handler.file)?.slice(route.code.start, route.code.end) ?? '';
  const used = listUsed(index.graph, handler).filter((one) => !isSymbol(one) || one.kind === 'class');
  const code = [own, ...used.map((one) => readDeclaration(index, one))].join('\n').slice(0, 20_000);
  const names = Array.from(route.path.matchAll(/\{(\w+)\}/g), ([, name = '']) => name);
  const body = /^(POST|PUT|PATCH)$/.test(method)
    ? (declaredBody(index, handler) ?? readBody(code))
    : undefined;
  const asForm = /\brequest\.(form|POST)\b/.test(own);
  const { needed, optional } = proposeQuery(route, own, names);

  const ask = (words: string, id: string, changes: Partial<WebRequest> = {}, query = needed): ProbeInput => {
    const parameters = Object.fromEntries(names.map((name) => [name, id]));
    const search = new URLSearchParams(
      Object.entries(query).map(([name, value]): [string, string] => [name, String(value)]),
    ).toString();
    const path = route.path.replace(/\{\w+\}/g, id) + (search && `?${search}`);
    return { words, input: { method, path, parameters, body, asForm, ...changes } };
  };
  // The keys of a table in the code are the likeliest ids.
  const tables = used
    .filter(({ kind }) => kind === 'variable' && names.length > 0)
    .map((one) => readDeclaration(index, one))
    .join('\n');
  const keys = new Set(Array.from(tables.slice(0, 5000).matchAll(tableKey), ([, key = '']) => key));
  keys.delete('1');
  const hasFields = (fields: Fields = {}) => Object.keys(fields).length > 0;
  const requests = [ask('', '1')];
  for (const key of [...keys].slice(0, 3)) requests.push({ ...ask(`for ${key}`, key), isGuess: true });
  if (hasFields(optional))
    requests.push(ask(`with ${Object.keys(optional).join(' and ')}`, '1', {}, { ...needed, ...optional }));
  requests.push(ask('with a made-up token', '1', { headers: { authorization: 'Bearer made-up' } }));
  if (hasFields(body)) requests.push(ask('to an empty body', '1', { body: {} }));
  if (hasFields(needed)) requests.push(ask('without its query', '1', {}, {}));
  if (names.length > 0) requests.push(ask('for an unknown id', unknownId));
  return requests;
}

/** The same requests from a user who is signed in. On an open route they show nothing new, and get no test. */
export function signIn(requests: ProbeInput[]): ProbeInput[] {
  return requests.flatMap((request) => {
    const input = request.input as WebRequest;
    if (input.headers) return [];
    return [
      { ...request, input: { ...input, signedIn: true }, words: `${request.words} when signed in`.trim() },
    ];
  });
}

function proposeQuery(
  { framework, handler }: Route,
  code: string,
  inPath: string[],
): { needed: Fields; optional: Fields } {
  const query = { needed: {} as Fields, optional: {} as Fields };
  const decorated = Array.from(code.matchAll(/@Query\(['"](\w+)/g), ([, name = '']) => name);
  const read = namesRead(code, 'query|args|GET|searchParams|getQuery|query_params');
  for (const name of [...read, ...decorated].slice(0, 4)) query.optional[name] = guessValue(name, code);
  if (framework !== 'fastapi') return query;
  // There a plain parameter that the path lacks comes from the query.
  for (const { name, type = '', optional, default: fallback = '' } of handler.parameters)
    if (plainType.test(type) && !inPath.includes(name) && !otherSource.test(type + fallback))
      query[optional ? 'optional' : 'needed'][name] = plainValue(name, type.replace(/,.*/, ''));
  return query;
}
