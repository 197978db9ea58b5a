// Reads a file's items without a parser, which neither the driver nor a restarted resolver has.

export interface RustItem {
  /** Its keyword. */
  kind: string;
  name: string;
  isPublic: boolean;
  /** From its keyword up to its body. */
  head: string;
  attributes: string;
  /** Only a test build has it. */
  isForTests: boolean;
  /** With its attributes. */
  start: number;
  end: number;
  /** Of a module with a body. */
  items?: RustItem[];
}

export const testAttribute = /#\[\s*(\w+::)*(test|rstest|test_case|quickcheck)\b/;
export const testCondition = /#\[\s*cfg\s*\(\s*(all\s*\(([^()]*,)?\s*)?test\s*[,)]/;

const declaration =
  /^(pub\b\s*(\([^)]*\))?\s*)?(?:(?:default|unsafe|async|auto|safe|extern|const(?=\s+(?:fn|unsafe|async|extern)\b))\s+)*((mod|use|fn|struct|enum|union|trait|type|const|static|impl|macro_rules)\b[!\s]*(?:mut\s+)?((?:r#)?[\p{L}\p{N}_]*)[\s\S]*)/u;

export function readItems(text: string): RustItem[] {
  const code = masked(text);
  const read = (from: number, to: number, isInTests: boolean): RustItem[] => {
    const items: RustItem[] = [];
    for (let at = skip(code, from, /[\s;,]*/y); at < to; at = skip(code, at, /[\s;,]*/y)) {
      if (code.startsWith('#![', at)) {
        at = endOfBrackets(code, at + 2);
        continue;
      }
      const start = at;
      while (code.startsWith('#[', at)) at = skip(code, endOfBrackets(code, at + 1), /\s*/y);
      const attributes = text.slice(start, at);
      const marks = code.slice(start, at);
      const isForTests = isInTests || testAttribute.test(marks) || testCondition.test(marks);
      let stop = endOfHead(code, at, to, /[;{]/);
      if (/^(use|const|static|type)$/.test(declaration.exec(code.slice(at, stop))?.[4] ?? ''))
        stop = endOfHead(code, at, to, /;/);
      const [, visibility, limit, head = '', kind, name = ''] = declaration.exec(code.slice(at, stop)) ?? [];
      const hasBody = code[stop] === '{';
      const end = Math.min(to, hasBody ? endOfBrackets(code, stop) : stop + 1);
      const inner = () => (hasBody ? read(stop + 1, end - 1, isForTests) : undefined);
      const isPublic = Boolean(visibility && !limit);
      // Macros such as `cfg_if!` and `proptest!` wrap plain items.
      if (!kind) items.push(...(inner() ?? []));
      else {
        const item = { kind, name, isPublic, head, attributes, isForTests, start, end };
        items.push({ ...item, items: kind === 'mod' ? inner() : undefined });
      }
      at = end;
    }
    return items;
  };
  return read(0, code.length, false);
}

export const flatten = (items: RustItem[]): RustItem[] =>
  items.flatMap((one) => [one, ...flatten(one.items ?? [])]);

/** With blanks for comments and literals. */
export function masked(text: string): string {
  const opening =
    /\/\/.*|\/\*|\b[bc]?r(#*)"[\s\S]*?"\1|"[^"\\]*(?:\\[\s\S][^"\\]*)*"|'(?:\\.[^'\n]*|[^'\\\n])'/gu;
  let code = '';
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    if (found[0] === '/*') opening.lastIndex = endOfComment(text, found.index);
    code += text.slice(code.length, found.index) + blanks(text.slice(found.index, opening.lastIndex));
  }
  return code + text.slice(code.length);
}

export const blanks = (text: string): string => text.replace(/[^\n]/g, ' ');

function endOfComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let found = marks.exec(text); found; found = marks.exec(text)) {
    depth += found[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return text.length;
}

export function endOfBrackets(code: string, open: number): number {
  let depth = 0;
  for (let at = open; at < code.length; at++) {
    if ('([{'.includes(code.charAt(at))) depth++;
    else if (')]}'.includes(code.charAt(at)) && --depth === 0) return at + 1;
  }
  return code.length;
}

function endOfHead(code: string, from: number, to: number, stops: RegExp): number {
  let at = from;
  while (at < to && !stops.test(code.charAt(at)))
    at = '([{'.includes(code.charAt(at)) ? endOfBrackets(code, at) : at + 1;
  return Math.min(at, to);
}

function skip(code: string, from: number, pattern: RegExp): number {
  pattern.lastIndex = from;
  return pattern.test(code) ? pattern.lastIndex : from;
}
