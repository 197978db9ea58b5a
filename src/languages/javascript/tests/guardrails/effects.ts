// What a JavaScript test does to the world outside it: processes, the network and files.

import { ts } from 'ts-morph';
import {
  checkEffects,
  escapes,
  isRooted,
  type OuterName,
} from '../../../common/tests/guardrails/guardrails.js';
import { bare, descendants, isAssignment, isBinary, readString } from '../../tree.js';
import { findDeclaration, findVariables } from '../scope.js';
import { listReplaced, type NamedPath, type ParsedTest } from './mentions.js';

/** Such as `child_process.exec` or `Bun.spawn`, and all of `Deno` but its readers. */
const shell =
  /^(child_process|cluster|worker_threads|execa|shelljs|zx|cross-spawn|tinyexec|[Bb]un\.(spawn|\$)\w*|Deno(?!\.(errors|inspect|build|read\w+|l?stat\w*)\b)|process\.(kill|execve))(\.|\/|$)/;
/** Such as `fetch` or `https.get`. */
const network =
  /^(net(?!\.isIP)|tls|dgram|dns|https?|http2|axios|node-fetch|cross-fetch|undici|got|ky|ws|superagent|supertest|fetch|XMLHttpRequest|WebSocket|EventSource|navigator\.sendBeacon|[Bb]un\.(connect|udpSocket|dns|sql|redis|s3))(\.|\/|$)/;
/** Such as `eval` or `vm.runInThisContext`, and a computed key on what could lead there. */
const evaluates =
  /^(eval|Function|vm|module(?!\.exports)|inspector|repl|process\.(binding|_linkedBinding|dlopen|mainModule|\?)|require\.(cache|call|apply)|\?|fs(\.promises)?\.\?)(\.|$)/;
const exits = /^process\.(exit|abort|reallyExit)$/;
/** Such as `http.STATUS_CODES`, `axios.AxiosError` or `fetch.mockReset`. */
const harmless = /\.([A-Z_]+|\w*Error|mock[A-Z]\w*|mock)(\.|$)/;

/** The arguments that are written to, by function. */
const writers: [RegExp, number[]][] = [
  [
    /^(writeFile|appendFile|createWriteStream|mkdir|mkdtemp|rm|rmdir|unlink|truncate|l?ch(mod|own)|l?utimes|open|output\w+|writeJson|remove|ensure\w+|emptyDir)$/,
    [0],
  ],
  [/^(copyFile|cp|copy)$/, [1]],
  [/^(rename|link|symlink|move)$/, [0, 1]],
];

/** The `writeFile` of `fs.writeFileSync` or `fs.promises.writeFile`. */
const fileMethod = /^(?:fs|fs-extra|graceful-fs)\.(?:promises\.)?(\w+?)(?:Sync)?(?:\.|$)/;

/** `indirect` is for a test that reaches its subject through a web framework. */
export function checkSideEffects(test: ParsedTest, indirect = false): string | undefined {
  const mocked = listReplaced(test);
  const mentions = test.mentions.filter((one) => !(indirect && servesOwnApp(one)));
  return checkEffects(mentions, {
    evaluates: ({ name, node }) => evaluates.test(name) && !isTypeCheck(node),
    isFake: ({ name }) => mocked.some((one) => name === one || name.startsWith(`${one}.`)),
    exits,
    shell,
    network,
    harmless,
    writesOutside,
  });
}

/** `request(app)` starts that app on a port of its own, while `request('http://…')` goes there. */
function servesOwnApp({ name, node }: NamedPath): boolean {
  const [given] = ts.isCallExpression(node.parent) ? node.parent.arguments : [];
  return /^supertest\b/.test(name) && !!given && !/^['"`]/.test(given.getText());
}

/** As in `expect.any(Function)` and `x instanceof Function`. */
function isTypeCheck(node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
  return (
    ts.isCallExpression(parent) &&
    parent.expression !== node &&
    /\.(any|toBeInstanceOf|instanceOf)$/.test(parent.expression.getText())
  );
}

function writesOutside({ node, name }: OuterName<ts.Expression>): boolean {
  const method = fileMethod.exec(name)?.[1] ?? '';
  const positions = writers.find(([pattern]) => pattern.test(method))?.[1];
  if (!positions) return false;
  const { parent } = node;
  if (!ts.isCallExpression(parent) || parent.expression !== node) return true;
  const flags = parent.arguments[1];
  if (method === 'open' && (!flags || readString(flags) === 'r')) return false;
  return !positions.every((position) => isTemporary(parent.arguments[position], 0));
}

const longestDerivation = 10;

function isTemporary(written: ts.Expression | undefined, depth: number): boolean {
  if (!written || depth > longestDerivation) return false;
  const node = bare(written);
  const inner = (part: ts.Expression | undefined) => isTemporary(part, depth + 1);
  const strings = descendants(node).filter(
    (one) => ts.isStringLiteralLike(one) || ts.isTemplateLiteralToken(one),
  );
  const texts = strings.map(({ text }) => text);
  if (texts.some(escapes)) return false;
  if (ts.isIdentifier(node)) {
    const values = findAssignedValues(node);
    return values.length > 0 && values.every(inner);
  }
  if (ts.isAwaitExpression(node)) return inner(node.expression);
  if (isBinary(node, ts.SyntaxKind.PlusToken)) return inner(node.left);
  if (ts.isTemplateExpression(node)) return node.head.text === '' && inner(node.templateSpans[0]?.expression);
  if (!ts.isCallExpression(node)) return false;
  const callee = /\w+$/.exec(node.expression.getText().slice(-40))?.[0] ?? '';
  const restarts = callee === 'resolve' && texts.some(isRooted);
  const keepsFolder = /^(join|resolve|normalize|mkdtemp|realpath)(Sync)?$/.test(callee) && !restarts;
  return callee === 'tmpdir' || (keepsFolder && inner(node.arguments[0]));
}

/** All that is ever assigned to a variable. */
function findAssignedValues(name: ts.Identifier): ts.Expression[] {
  const declared = findDeclaration(name);
  if (!declared) return [];
  const mentions = findVariables(name.getSourceFile()).filter((one) => findDeclaration(one) === declared);
  return mentions.flatMap((one) => {
    const { parent } = one;
    if (ts.isVariableDeclaration(parent) && parent.name === one) return parent.initializer ?? [];
    return isAssignment(parent) && parent.left === one ? parent.right : [];
  });
}
