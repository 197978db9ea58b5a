// Finds the code in a model's reply.

/** The indent, the fence and the label of a line such as "```ts". */
const fenceLine = /^(\s*)(`{3,}|~{3,})\s*([\w+-]*)[^`]*$/;
const noCodeLabel = /^(bash|sh|shell|console|text|json|yaml|toml|output)$/i;

/** The code in a model's reply: its code blocks, even one that was cut off, or else the whole text. */
export function codeIn(reply: string): string {
  const blocks: string[][] = [];
  let open: { fence: string; indent: number; lines: string[] } | undefined;
  for (const line of reply.split(/\r?\n/)) {
    const [, indent = '', fence, label = ''] = fenceLine.exec(line) ?? [];
    if (open && fence?.startsWith(open.fence) && !label) open = undefined;
    else if (open) open.lines.push(line.slice(Math.min(open.indent, Math.max(line.search(/\S/), 0))));
    else if (fence) {
      open = { fence, indent: indent.length, lines: [] };
      if (!noCodeLabel.test(label)) blocks.push(open.lines);
    }
  }
  const code = blocks.map((lines) => lines.join('\n')).filter((block) => block.trim());
  return code.length > 0 ? code.join('\n\n') : reply.replace(/^[ \t]*(`{3,}|~{3,}).*$/gm, '');
}
