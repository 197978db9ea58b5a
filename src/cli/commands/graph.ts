// `ghost graph`: exports the graph of the code.

import { findRoutes } from '../../analyse/routes.js';
import { exportGraph, findNode, selectAffected } from '../../graph/export.js';
import { loadProject } from '../../languages/open-project.js';
import { graphFormats } from '../../report/graph-formats.js';
import { printProblem } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';
import { checkOutput, deliver, withSession } from '../with-session.js';

interface Flags extends CommonFlags {
  format: keyof typeof graphFormats;
  affectedBy?: string;
  output?: string;
}

/** Mermaid's own default. */
const mostMermaidEdges = 500;

export async function run(_args: string[], flags: Flags): Promise<0> {
  const { format } = flags;
  checkOutput(flags);
  const project = await loadProject('.');
  const whole = await withSession(project, flags, async ({ index }) =>
    exportGraph(index.graph, await findRoutes(project.root, index)),
  );
  const picture =
    flags.affectedBy === undefined ? whole : selectAffected(whole, findNode(whole, flags.affectedBy));
  const text = graphFormats[format](picture);
  await deliver(text, { type: 'graph', format, ...(format === 'json' ? picture : { text }) }, flags);
  if (format === 'mermaid' && picture.edges.length > mostMermaidEdges) {
    const message = `Mermaid draws at most ${mostMermaidEdges} edges, and this graph has ${picture.edges.length}.\nNarrow it with --affected-by.`;
    printProblem(flags, { type: 'notice', message });
  }
  return 0;
}
