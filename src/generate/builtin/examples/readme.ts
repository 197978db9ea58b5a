import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { limitsOf, readSource } from '../../../analyse/read-source.js';
import type { SourceContext } from '../../../analyse/source-context.js';
import { decode } from '../../../project/decode.js';
import { isReadme } from '../../../project/file-kinds.js';
import { parentOf } from '../../../project/folders.js';

/** One piece of code in a README. */
export interface Block {
  readme: Readme;
  /** What its fence calls it, in lower case; empty if nothing. */
  language: string;
  lines: string[];
}

export interface Readme {
  path: string;
  blocks: Block[];
}

const readmes = new Map<string, { stamp: string; readme: Readme }>();
const mostBlocks = 20;

/** The blocks that call `name`, in the README nearest above the source file. */
export function readmeBlocks(context: SourceContext, name: string): Block[] {
  const blocks = nearestReadme(context)?.blocks ?? [];
  return blocks.filter(({ lines }) => lines.some((line) => line.includes(`${name}(`))).slice(0, mostBlocks);
}

function nearestReadme({ index, source, runEnvironment: { project } }: SourceContext): Readme | undefined {
  for (let folder = parentOf(source.path); ; folder = parentOf(folder)) {
    const name = namesIn(join(project.root, folder)).find(isReadme);
    const path = name && (folder ? `${folder}/${name}` : name);
    if (path && !index.scope.private(path)) {
      const full = join(project.root, path);
      const stats = statSync(full, { throwIfNoEntry: false });
      const stamp = `${stats?.ctimeMs} ${stats?.size}`;
      if (readmes.get(full)?.stamp !== stamp) {
        const read = readSource(limitsOf(project), path);
        readmes.set(full, {
          stamp,
          readme: parseReadme(path, (read.status === 'read' && decode(read.bytes)?.text) || ''),
        });
      }
      return readmes.get(full)?.readme;
    }
    if (folder === '') return undefined;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^readme/i.test(name))
      .sort();
  } catch {
    return [];
  }
}

/** Fenced blocks, and outside them the runs of lines that are indented or start at a prompt. */
export function parseReadme(path: string, text: string): Readme {
  const readme: Readme = { path, blocks: [] };
  let fence: string | undefined;
  let open: Block | undefined;
  const start = (language: string): Block => {
    readme.blocks.push({ readme, language, lines: [] });
    return readme.blocks.at(-1) as Block;
  };
  for (const line of text.split('\n')) {
    const [, mark, language = ''] = /^ {0,8}(```|~~~)[`~]{0,9} ?([\w-]*)/.exec(line) ?? [];
    // reStructuredText underlines a heading with tildes.
    if (mark && (fence ? mark === fence : mark === '```' || !/\.rst$/i.test(path))) {
      open = fence ? undefined : start(language.toLowerCase());
      fence = fence ? undefined : mark;
    } else if (
      fence ||
      /^( {3}|\t|>>> )/.test(line) ||
      (open && (line.trim() === '' || open.lines.at(-1)?.trim()) && /^(>>>|$)/.test(open.lines[0] ?? ''))
    ) {
      open ??= start('');
      open.lines.push(line);
    } else if (line.trim() === '') open?.lines.push(line);
    else open = undefined;
  }
  return readme;
}
