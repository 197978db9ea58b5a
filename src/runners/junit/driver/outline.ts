// Parts a Java or Kotlin file into its bodies and what other files can depend on.

interface Range {
  start: number;
  end: number;
}

/** What a driver can tell of a source file without a parser. Where it is unsure, it finds no body. */
export interface JvmOutline {
  /** The insides of the functions, on which no other file can depend. */
  bodies: Range[];
  /** The tokens outside those, with the ends of lines. */
  rest: string;
  /** The tokens outside all brackets. */
  top: string;
}

const javaToken =
  /\/\/.*|\/\*[\s\S]*?\*\/|"""(?:\\[\s\S]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\p{L}\p{N}_$]+|\S|\n/gu;
const kotlinToken = /\/\/.*|\/\*|"""|`[^`\n]*`|'(?:\\.|[^'\\\n])*'|[\p{L}\p{N}_$]+|\S|\n/gu;
const kotlinKeyword = /^(fun|class|object|interface|val|var|constructor|init|typealias)$/;

export function readOutline(text: string, isKotlin: boolean): JvmOutline {
  const bodies: Range[] = [];
  const rest: string[] = [];
  const top: string[] = [];
  let head: string[] = [];
  let braces = 0;
  let brackets = 0;
  let body: { start: number; depth: number } | undefined;
  for (const { word, start } of tokenise(text, isKotlin)) {
    braces += Number(word === '{') - Number(word === '}');
    if (body && braces >= body.depth) continue;
    if (body) bodies.push({ start: body.start, end: start });
    body = undefined;
    if (word !== '\n' || (isKotlin && rest.at(-1) !== '\n')) rest.push(word);
    brackets += Number(word === '(') - Number(word === ')');
    if (brackets > 0 || word === '\n') continue;
    if (braces === 0) top.push(word);
    if (word === '{' && opensBody(head.join(' '), isKotlin)) body = { start: start + 1, depth: braces };
    if (/^[;{}]$/.test(word)) head = [];
    else if (isKotlin && kotlinKeyword.test(word)) head = [word];
    else head.push(word);
  }
  const isSound = braces === 0 && brackets === 0;
  return { bodies: isSound ? bodies : [], rest: isSound ? rest.join(' ') : text, top: top.join(' ') };
}

/** `head` has nothing of a list of parameters but its closing bracket. */
function opensBody(head: string, isKotlin: boolean): boolean {
  if (isKotlin) return /^fun [^=]*\)[^=]*$/.test(head);
  return /\)( throws [^)]*)?$/.test(head) && !/\b(record|class|interface|enum) /.test(head);
}

function* tokenise(text: string, isKotlin: boolean): Generator<{ word: string; start: number }> {
  const token = new RegExp(isKotlin ? kotlinToken : javaToken);
  for (let found = token.exec(text); found; found = token.exec(text)) {
    if (isKotlin) token.lastIndex = findCloser(text, found[0], token.lastIndex);
    if (!/^\/[/*]/.test(found[0]))
      yield { word: text.slice(found.index, token.lastIndex), start: found.index };
  }
}

const insides: Record<string, [inner: RegExp, closer: RegExp]> = {
  '/*': [/\/\*|\*\//g, /^\*\/$/],
  '"': [/\\.|\$\{|"|\n/g, /^["\n]$/],
  '"""': [/\$\{|"{3,}/g, /^"/],
  '${': [/"""|"|'(?:\\.|[^'\\\n])*'|[{}]/g, /^\}$/],
};

/** Kotlin's comments nest, and its strings hold code. */
function findCloser(text: string, opener: string, from: number): number {
  const [inner, closer] = (Object.hasOwn(insides, opener) && insides[opener]) || [];
  if (!inner || !closer) return from;
  for (let at = from; ; ) {
    inner.lastIndex = at;
    const found = inner.exec(text);
    if (!found) return text.length;
    at = inner.lastIndex;
    if (closer.test(found[0])) return at;
    at = findCloser(text, found[0] === '{' ? '${' : found[0], at);
  }
}
