/** The data of the page's script. It imports nothing, since both Node and the browser read it. */
export interface Atlas {
  name: string;
  /** What coverage counts: `branches`, or `lines and branches`. */
  unit: string;
  files: { path: string; test?: true }[];
  entries: AtlasEntry[];
  /** By index into `entries`. Missing without a project's graph. */
  links?: Link[];
}

/** A symbol or, with an empty name, a file's code outside any symbol. */
export interface AtlasEntry {
  /** An index into `files`. */
  file: number;
  name: string;
  line: number;
  coverage?: Coverage;
  /** That of its gravest open finding. */
  verdict?: string;
}

export interface Coverage {
  total: number;
  missed: [line: number, text: string][];
  callers: number;
  risk: number;
  /** What makes it risky, besides what is missed. */
  reasons?: string;
}

/** `uses` is a mention, or a call whose target is not certain. A class `holds` its methods. */
export type Link = [from: number, to: number, kind: 'calls' | 'uses' | 'holds'];

/** The fragment that opens the page at an entry. */
export function entryFragment(path: string, name: string): string {
  return `#${new URLSearchParams({ file: path, symbol: name })}`;
}
