// What a Python test does to the world outside it: processes, the network and files.
import type { Import } from '../../../../contracts/cases.js';
import { checkEffects, escapes, guardrails, isRooted } from '../../../common/tests/guardrails/guardrails.js';
import { readString } from '../literals.js';
import { calledPath, findDeclaration, findVariables, isBinding, isParameter, resolvePath } from '../scope.js';
import { isFixture } from '../test-function.js';
import type { Node } from '../tree.js';
import { bare, findCallee, readDefinedName, splitArguments } from '../tree.js';
import type { ParsedModule } from './mentions.js';

/** Such as `subprocess.run` or `os.system`. */
const shell =
  /^(subprocess|multiprocessing|pty|pexpect|sh|webbrowser|os\.(system|popen|exec\w+|spawn\w+|posix_spawnp?|fork\w*|kill\w*|startfile)|asyncio\.(create_subprocess\w+|subprocess)|concurrent\.futures\.ProcessPoolExecutor)(\.|$)/;
/** Such as `requests.get` or `socket.socket`. */
const network =
  /^(socket|socketserver|ssl|requests|httpx|aiohttp|urllib3|urllib\.request|http\.(client|server)|ftplib|smtplib|poplib|imaplib|telnetlib|xmlrpc|websockets?|paramiko|asyncio\.(open|start)_\w+)(\.|$)/;
/** Such as `eval` or `importlib.import_module`, and a computed attribute of what could lead there. */
const evaluates =
  /^(eval|exec|compile|__import__|__builtins__|globals|breakpoint|importlib(?!\.(metadata|resources))|runpy|ctypes|sys\.(settrace|_getframe)|(os|builtins|sys|shutil)\.\?)(\.|$)/;
const exits = /^(sys\.exit|os\.(_exit|abort)|exit|quit|pytest\.exit)$/;
/** Such as `subprocess.PIPE` or `requests.Timeout`. */
const harmless =
  /\.([A-Z_\d]+|\w*(Error|Exception|Timeout|Expired)|error|timeout|gaierror|exceptions|codes|CompletedProcess|Response|(Prepared)?Request)(\.|$)/;

/** The arguments that are written to, by function. */
const writers: [RegExp, number[]][] = [
  [
    /^(os\.(remove|unlink|rmdir|removedirs|mkdir|makedirs|truncate|chmod|chown|utime|open|mkfifo)|shutil\.(rmtree|make_archive|chown))$/,
    [0],
  ],
  [/^shutil\.copy(2|file|tree|mode|stat)?$/, [1]],
  [/^(os\.(renames?|replace|link|symlink)|shutil\.move)$/, [0, 1]],
];
const pathWriters =
  /^(write_text|write_bytes|touch|mkdir|unlink|rmdir|symlink_to|chmod|rename|replace|open)$/;

/** `ownModule` is that of the code under test. */
export function checkSideEffects(test: ParsedModule, ownModule: string): string | undefined {
  const { root, imports, replacements } = test;
  // The project may itself be `requests`.
  const foreign = test.mentions.filter(({ name }) => name.split('.')[0] !== ownModule.split('.')[0]);
  // `patch("shop.cart.requests.get")` replaces `requests.get`.
  const isMocked = (name: string) =>
    replacements.some(({ path }) => `.${path}`.endsWith(`.${name}`) || name.startsWith(`${path}.`));
  const effect = checkEffects(foreign, {
    evaluates: ({ name }) => evaluates.test(name),
    isFake: ({ name, node }) => isMocked(name) || isLocal(node),
    exits,
    shell,
    network,
    harmless,
    writesOutside: ({ node, name }) => writesOutside(node, name, imports),
  });
  if (effect) return effect;
  // A method of a `Path` is called on the test's own variable, so it is no outer name.
  for (const call of root.descendants('call')) {
    const [owner, method] = findCallee(call).is('attribute') ? findCallee(call).children : [];
    if (!owner || !method || !pathWriters.test(method.text) || isMocked(`Path.${method.text}`)) continue;
    const { positional, named } = splitArguments(call);
    if (method.text === 'open' && !opensForWriting(positional[0] ?? named.get('mode'))) continue;
    const targets = /^(rename|replace)$/.test(method.text) ? [owner, positional[0]] : [owner];
    if (isPath(owner, imports) && !targets.every((one) => isTemporary(one, imports)))
      return guardrails.writes(method.text);
  }
  return undefined;
}

/** A parameter may well be called `socket` or `requests`. */
function isLocal(node: Node): boolean {
  const [first] = node.descendants('identifier');
  const declared = first && findDeclaration(first);
  return !!declared && isParameter(declared);
}

function writesOutside(node: Node, path: string, imports: Import[]): boolean {
  const call = node.role === 'function' ? node.parent : undefined;
  const { positional, named } = call
    ? splitArguments(call)
    : { positional: [], named: new Map<string, Node>() };
  const opens =
    /^((io|codecs|gzip|tarfile)\.)?open$|^zipfile\.ZipFile$/.test(path) &&
    opensForWriting(positional[1] ?? named.get('mode'));
  const database = path === 'sqlite3.connect' && readString(positional[0]) !== ':memory:';
  if (path.startsWith('tempfile.') && named.has('dir')) return !isTemporary(named.get('dir'), imports);
  const positions = opens || database ? [0] : writers.find(([pattern]) => pattern.test(path))?.[1];
  return !!positions?.some((position) => !isTemporary(positional[position], imports));
}

function opensForWriting(mode: Node | undefined): boolean {
  return mode !== undefined && /[wax+]/.test(readString(mode) ?? 'w');
}

const longestDerivation = 12;
/** A function whose result lies in its first argument: `os.path.join(folder, "a")`. */
const pathFunction =
  /^(str|pathlib\.Path|os\.fspath|os\.path\.(join|abspath|realpath))$|\.enter_?[cC]ontext$/;
/** A method whose result lies in its owner: `folder.joinpath("a")`. */
const pathMethod = /^(joinpath|join|resolve|absolute|mkdir|mktemp|with_\w+|as_posix)$/;

function isPath(node: Node, imports: Import[], depth = 0): boolean {
  return findVariables(node).some((name) => {
    if (/^(pathlib|tmp_path|tmpdir)\b/.test(resolvePath(name, imports) ?? '')) return true;
    return depth < 3 && findAssignedValues(name).some((value) => isPath(value, imports, depth + 1));
  });
}

function isTemporary(written: Node | undefined, imports: Import[], depth = 0): boolean {
  if (!written || depth > longestDerivation) return false;
  const node = bare(written);
  const inner = (part: Node | undefined) => isTemporary(part, imports, depth + 1);
  const [first, second] = node.children;
  const restarts = (part: Node | undefined) => isRooted(readString(part));
  if (node.descendants('string_content').some((text) => escapes(text.text))) return false;
  if (node.is('identifier')) {
    const values = findAssignedValues(node);
    if (values.length > 0) return values.every(inner);
    return /^(tmp_path|tmpdir)(_factory)?$/.test(resolvePath(node, imports) ?? '');
  }
  if (node.is('binary_operator')) return inner(first) && !(node.all[1]?.text === '/' && restarts(second));
  if (node.is('attribute')) return second?.text === 'name' && inner(first);
  if (node.is('subscript')) return !!first?.is('call') && inner(first);
  if (node.is('string')) return !!second?.is('interpolation') && inner(second.children[0]);
  if (!node.is('call')) return false;
  const path = calledPath(node, imports);
  const [base, ...rest] = splitArguments(node).positional;
  if (path.startsWith('tempfile.')) return true;
  if (pathFunction.test(path || findCallee(node).text)) return inner(base) && !rest.some(restarts);
  const [owner, method] = findCallee(node).children;
  return pathMethod.test(method?.text ?? '') && !restarts(base) && inner(owner);
}

/** All that is ever assigned to a variable, or that its fixture gives. */
function findAssignedValues(name: Node): Node[] {
  const declared = findDeclaration(name);
  const root = name.ancestor('module');
  if (!declared || !root) return [];
  const results = (owner: Node) =>
    owner.descendants('return_statement', 'yield').flatMap((one) => one.children);
  const fixture =
    isParameter(declared) &&
    root.children.find((one) => isFixture(one) && readDefinedName(one) === name.text);
  if (fixture) return results(fixture);
  return findVariables(root)
    .filter((one) => isBinding(one) && !isParameter(one) && findDeclaration(one) === declared)
    .flatMap((one) => {
      const holder = one.ancestor('assignment', 'as_pattern', 'for_statement');
      const value = holder?.field('right') ?? holder?.children[0];
      const called = value?.is('call') ? findDeclaration(findCallee(value))?.parent : undefined;
      return called?.is('function_definition') ? results(called) : (value ?? []);
    });
}
