// Reads off a component, a hook or a store what a test must give it: props, arguments of its methods, and answers.
import { ts } from 'ts-morph';
import { type CodeSymbol, type Declaration, isSymbol } from '../../../contracts/code-model.js';
import type { UiContext, UiSubject } from '../../../contracts/ui.js';
import { capitalise } from '../../common/tests/names.js';
import { describeFunction } from '../analysis/declarations/signatures.js';
import { nameCallee, unwrap } from '../analysis/expressions.js';
import { parseSource } from '../syntax.js';
import { descendants, isFunctionValue } from '../tree.js';

const mostReached = 40;
/** `React.FC<Props>`, `forwardRef<HTMLElement, Props>(` */
const propsType = /: ?(?:React\.)?(?:FC|FunctionComponent)<(.+?)> ?=|forwardRef< ?[^,]+,(.+?),? ?>\(/;
/** The `tags` of `data.tags` and of `response.data.tags`. */
const answerField =
  /\b(?:data|response|res|body|json)\??\.(?!(?:data|body|json|ok|status|headers|value)\b)(\w+)\b(?!\()/g;

export function readCode({ readText }: UiContext, { file, span }: Declaration): string {
  return readText(file)?.slice(span.start, span.end) ?? '';
}

export function readReachedCode(context: UiContext, symbol: CodeSymbol): string {
  const reached = context.listReached(symbol).slice(0, mostReached);
  return reached.map((declaration) => readCode(context, declaration)).join('\n');
}

/** A component with its props as the only parameter, typed also where the type stands outside the function. */
export function withPropsType(symbol: CodeSymbol): CodeSymbol {
  const [, ofVariable, ofCall] = propsType.exec(symbol.signature) ?? [];
  const parameters = symbol.parameters
    .slice(0, 1)
    .map((props) => ({ ...props, type: props.type ?? ofVariable ?? ofCall }));
  return { ...symbol, parameters };
}

/** By its name: a member of a type that the subject declares, or else a function in its code. */
export function findMethod(context: UiContext, symbol: CodeSymbol, name: string): CodeSymbol | undefined {
  // A mutation of TanStack's passes its argument on to this option.
  const wanted = name === 'mutateAsync' ? 'mutationFn' : name;
  const types = (symbol.signature.match(/\b[A-Z]\w+/g) ?? [])
    .flatMap((word) => context.lookup(symbol.file, word) ?? [])
    .filter(({ kind }) => kind === 'type');
  for (const within of [...types, symbol]) {
    for (const node of listNodes(context, within)) {
      const value = readNamed(node, wanted);
      const declared = value && ts.isIdentifier(value) ? context.lookup(within.file, value.text) : undefined;
      if (declared && isSymbol(declared)) return declared;
      if (!value || !ts.isFunctionLike(value)) continue;
      const { parameters, returns } = describeFunction(value as ts.FunctionLikeDeclaration, value);
      return { ...symbol, ownName: name, parameters, returns };
    }
  }
  return undefined;
}

/** What this node gives the name to, through a `useCallback`. */
function readNamed(node: ts.Node, name: string): ts.Node | undefined {
  if ((node as ts.NamedDeclaration).name?.getText() !== name) return undefined;
  if (ts.isPropertySignature(node)) return node.type;
  if (!ts.isVariableDeclaration(node) && !ts.isPropertyAssignment(node))
    return ts.isFunctionLike(node) ? node : undefined;
  const value = node.initializer && unwrap(node.initializer);
  const isKept = value && ts.isCallExpression(value) && /\buseCallback$/.test(nameCallee(value));
  return isKept ? value.arguments.find(isFunctionValue) : value;
}

function listNodes({ readText }: UiContext, { file, span }: Declaration): ts.Node[] {
  const { statements } = parseSource(file, readText(file) ?? '');
  const around = statements.find(({ pos, end }) => pos <= span.start && span.start < end);
  return around ? descendants(around) : [];
}

/** The fields that the code reads of an answer, or else what the nearest function that it uses is declared to give. */
export function findAnswerType(context: UiContext, symbol: CodeSymbol): UiSubject['answer'] {
  const code = readCode(context, symbol);
  // A mutation also reaches the queries that it makes stale, whose answers are not its own.
  const mutation = findMethod(context, symbol, 'mutateAsync');
  const fetcher = (mutation ? [mutation] : context.listReached(symbol))
    .filter(isSymbol)
    .find((one) => one.parent !== symbol.name && /^Promise<(?!void|any|unknown)/.test(one.returns ?? ''));
  if (fetcher?.returns && /\b(queryFn|mutationFn|useSWR)\b/.test(readReachedCode(context, symbol)))
    return { type: fetcher.returns.slice('Promise<'.length, -1), within: fetcher };
  const names = new Set(Array.from(code.matchAll(answerField), ([, name = '']) => name));
  if (names.size > 0) {
    const fields = [...names].map((name) => `${name}: ${guessFieldType(context, symbol, name)}`);
    return { type: `{ ${fields.join('; ')} }`, within: symbol };
  }
  if (fetcher?.returns) return { type: fetcher.returns.slice('Promise<'.length, -1), within: fetcher };
  return { type: findStateType(code, '\\w+') ?? '{}', within: symbol };
}

function guessFieldType(context: UiContext, symbol: CodeSymbol, name: string): string {
  const declared = findStateType(readCode(context, symbol), name);
  if (declared) return declared;
  if (context.lookup(symbol.file, capitalise(name))) return capitalise(name);
  if (/count|total/i.test(name)) return 'number';
  return name.endsWith('s') ? 'string[]' : 'string';
}

/** The `string[]` of `const tags = ref<string[]>(` and of `const [tags, setTags] = useState<string[]>(`. */
function findStateType(code: string, name: string): string | undefined {
  return new RegExp(`\\b${name}(?:, \\w+\\])? = (?:React\\.)?(?:ref|useState)<(.+?)>\\(`).exec(code)?.[1];
}
