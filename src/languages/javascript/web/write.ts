// Writes a test that sends a request.
import type { Import } from '../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import {
  type Harness,
  type Json,
  type RouteHarness,
  responseMark,
  type WebAnswer,
  type WebRequest,
} from '../../../contracts/web.js';
import { fillHarnessFile, jsonLiteral } from '../../common/harnesses.js';
import { stripTypes } from '../tests/extract/strip-types.js';
import { isTypeScript, usesAssert } from '../tests/framework.js';
import { writeEquals } from '../tests/from-case.js';
import { accessor } from '../tests/reach.js';
import { writeTest } from '../tests/test-call.js';
import { quote, wrapped } from '../tests/write-code.js';
import { isIdentifier } from '../tree.js';

interface Sender extends Pick<Harness, 'imports' | 'support'> {
  /** An expression for the promise of the response. */
  send(request: WebRequest): string;
  /** How to read its body, where it is no `Response` of the platform's. */
  reads?: { json: string; text: string };
}

export function literal(value: Json): string {
  const key = (name: string) => {
    if (name === '__proto__') return `[${quote(name)}]`;
    return isIdentifier(name) ? name : quote(name);
  };
  return jsonLiteral(value, { text: quote, key, constant: String, padding: ' ' });
}

export function routeHarness(dialect: Dialect, { send, reads, ...rest }: Sender): RouteHarness {
  const { json, text } = reads ?? { json: 'await response.json()', text: 'await response.text()' };
  const writeChecks = ({ status, body }: WebAnswer): string[] => {
    const checks = [writeEquals('response.status', String(status), dialect)];
    if (!body) return checks;
    if ('json' in body) return [...checks, writeEquals(json, literal(body.json), dialect)];
    if ('text' in body) return [...checks, writeEquals(text, quote(body.text), dialect)];
    if (!usesAssert(dialect)) return [...checks, `expect(${json}).toMatchObject(${literal(body.fields)});`];
    const read = isTypeScript(dialect) ? `(${json}) as Record<string, unknown>` : json;
    const fields = Object.entries(body.fields).map(([key, value]) =>
      writeEquals(`body${accessor(key)}`, literal(value), dialect),
    );
    return [...checks, `const body = ${read};`, ...fields];
  };
  const write = (title: string, request: WebRequest, answer?: WebAnswer) =>
    writeTestCode(title, rest, [
      `const response = await ${send(request)};`,
      ...(answer ? writeChecks(answer) : [writeProbeEnd('response.status', text)]),
    ]);
  return { ...rest, write };
}

/** A harness whose support is a `send` function from one of the harness files. */
export function sendHarness(
  dialect: Dialect,
  name: string,
  imports: Import[],
  parts: Record<string, string>,
): RouteHarness {
  const code = fillHarnessFile('javascript', name, parts);
  return routeHarness(dialect, {
    imports,
    support: [isTypeScript(dialect) ? code : stripTypes(code)],
    send({ method, path, body, headers }) {
      const options = { ...(body !== undefined && { body }), ...(headers && { headers }) };
      return `send(${[method, path, ...(Object.keys(options).length > 0 ? [options] : [])].map(literal).join(', ')})`;
    },
  });
}

export function writeProbeEnd(status: string, text: string): string {
  return `throw new Error(${quote(responseMark)} + ${status} + ' ' + (${text}));`;
}

export function writeTestCode(
  name: string,
  { imports, support }: Pick<Harness, 'imports' | 'support'>,
  statements: string[],
): TestCode {
  const waits = statements.some((statement) => /\bawait /.test(statement));
  return { name, code: writeTest(name, statements.map(wrapped), waits), imports, support };
}
