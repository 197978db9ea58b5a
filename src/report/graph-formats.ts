// The formats of `ghost graph`.

import type { GraphExport, GraphNode } from '../graph/export.js';
import { escapeControls, plainLine } from './plain-text.js';

export const graphFormats = {
  json: (picture: GraphExport): string => escapeControls(JSON.stringify(picture, undefined, 2)),
  graphml,
  dot,
  mermaid,
};

const attributes = ['kind', 'name', 'file', 'line', 'framework'] as const;

function graphml({ nodes, edges }: GraphExport): string {
  const text = (value: string | number) =>
    plainLine(String(value)).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
  const renderData = (node: GraphNode) =>
    attributes
      .map((key) => (node[key] === undefined ? '' : `<data key="${key}">${text(node[key])}</data>`))
      .join('');
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ...attributes.map(
      (key) =>
        `  <key id="${key}" for="node" attr.name="${key}" attr.type="${key === 'line' ? 'int' : 'string'}"/>`,
    ),
    '  <key id="relation" for="edge" attr.name="kind" attr.type="string"/>',
    '  <graph edgedefault="directed">',
    ...nodes.map((node) => `    <node id="${text(node.id)}">${renderData(node)}</node>`),
    ...edges.map(
      ({ kind, from, to }) =>
        `    <edge source="${text(from)}" target="${text(to)}"><data key="relation">${kind}</data></edge>`,
    ),
    '  </graph>',
    '</graphml>',
  ].join('\n');
}

function dot({ nodes, edges }: GraphExport): string {
  const quoted = (value: string) => `"${plainLine(value).replace(/["\\]/g, '\\$&')}"`;
  const shapes: Partial<Record<GraphNode['kind'], string>> = {
    file: 'folder',
    test: 'note',
    route: 'hexagon',
  };
  return [
    'digraph ghost {',
    '  rankdir=LR;',
    ...nodes.map(
      ({ id, name, kind }) =>
        `  ${quoted(id)} [label=${quoted(name.replaceAll('&', '&amp;'))}, shape=${shapes[kind] ?? 'box'}];`,
    ),
    ...edges.map(({ kind, from, to }) => `  ${quoted(from)} -> ${quoted(to)} [label="${kind}"];`),
    '}',
  ].join('\n');
}

/** A label is HTML and Markdown there, so all but the plainest characters become entities. */
function mermaid({ nodes, edges }: GraphExport): string {
  const numbers = new Map(nodes.map(({ id }, at) => [id, `n${at}`]));
  const label = (name: string) =>
    `"${plainLine(name).replace(/[^\p{L}\p{N} ./-]/gu, (char) => `#${char.codePointAt(0)};`)}"`;
  const shaped = ({ kind, name }: GraphNode) => {
    if (kind === 'route') return `{{${label(name)}}}`;
    return kind === 'file' || kind === 'test' ? `[${label(name)}]` : `(${label(name)})`;
  };
  return [
    'flowchart LR',
    ...nodes.map((node) => `  ${numbers.get(node.id)}${shaped(node)}`),
    ...edges.map(({ kind, from, to }) => `  ${numbers.get(from)} -->|${kind}| ${numbers.get(to)}`),
  ].join('\n');
}
