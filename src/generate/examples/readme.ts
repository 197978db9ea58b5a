// Finds the README that speaks for a source file, and the blocks of code in it.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pickReadLimits, readSource } from '../../analyse/read-source.js';
import type { SourceContext } from '../../analyse/source-context.js';
import type { Project } from '../../contracts/project.js';
import { decode } from '../../project/decode.js';
import { isReadme } from '../../project/file-kinds.js';
import { parentFolder } from '../../project/folders.js';

/** One piece of code in a README. */
export interface ReadmeBlock {
  readme: Readme;
  /** What its fence calls it, in lower case; empty if nothing. */
  language: string;
  lines: string[];
}

export interface Readme {
  path: string;
  blocks: ReadmeBlock[];
}

const readmes = new Map<string, { stamp: string; readme: Readme }>();

/** The blocks that call `name`, in the README nearest above the source file. */
export function findReadmeBlocks(context: SourceContext, name: string): ReadmeBlock[] {
  const blocks = findNearestReadme(context)?.blocks ?? [];
  return blocks.filter(({ lines }) => lines.some((line) => line.includes(`${name}(`)));
}

function findNearestReadme({
  index,
  source,
  runEnvironment: { project },
}: SourceContext): Readme | undefined {
  for (let folder = parentFolder(source.path); ; folder = parentFolder(folder)) {
    const name = listReadmeNames(join(project.root, folder)).find(isReadme);
    const path = name && (folder ? `${folder}/${name}` : name);
    if (path && !index.scope.private(path)) return readReadme(project, path);
    if (folder === '') return undefined;
  }
}

function readReadme(project: Project, path: string): Readme {
  const full = join(project.root, path);
  const stats = statSync(full, { throwIfNoEntry: false });
  const stamp = `${stats?.ctimeMs} ${stats?.size}`;
  const known = readmes.get(full);
  if (known?.stamp === stamp) return known.readme;
  const read = readSource(pickReadLimits(project), path);
  const readme = parseReadme(path, (read.status === 'read' && decode(read.bytes)?.text) || '');
  readmes.set(full, { stamp, readme });
  return readme;
}

function listReadmeNames(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^readme/i.test(name))
      .sort();
  } catch {
    return [];
  }
}

/** The fence, and the language after it. */
const fenceLine = /^ {0,8}(```|~~~)[`~]{0,9} ?([\w-]*)/;

/** Fenced blocks, and outside them the runs of lines that are indented or start at a prompt. */
export function parseReadme(path: string, text: string): Readme {
  const readme: Readme = { path, blocks: [] };
  let fence: string | undefined;
  let open: ReadmeBlock | undefined;
  const start = (language: string): ReadmeBlock => {
    readme.blocks.push({ readme, language, lines: [] });
    return readme.blocks.at(-1) as ReadmeBlock;
  };
  for (const line of text.split('\n')) {
    const [, mark, language = ''] = fenceLine.exec(line) ?? [];
    // reStructuredText underlines a heading with tildes.
    const opens = !fence && (mark === '```' || (mark === '~~~' && !/\.rst$/i.test(path)));
    if (opens) {
      open = start(language.toLowerCase());
      fence = mark;
    } else if (fence && mark === fence) {
      open = undefined;
      fence = undefined;
    } else if (fence || /^( {3}|\t|>>> )/.test(line) || (open && awaitsOutput(open))) {
      open ??= start('');
      open.lines.push(line);
    } else if (line.trim() === '') open?.lines.push(line);
    else open = undefined;
  }
  return readme;
}

/** What follows a prompt is its output, up to a blank line. */
const awaitsOutput = ({ lines }: ReadmeBlock) => lines[0]?.startsWith('>>>') && lines.at(-1)?.trim();
