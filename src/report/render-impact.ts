// The text of the MCP tool `symbol_impact`.

import type { PictureNode } from '../graph/picture.js';
import type { Impact } from '../pipeline/requests/contract.js';
import { listFirstFew } from './for-agents.js';
import { plainLine } from './plain-text.js';

const mostOfAKind = 12;

/** What a change to the symbol can break, for a model's context. */
export function describeImpact({
  symbol,
  affected: { nodes, edges },
  possibleCallers,
  testFiles,
}: Impact): string {
  const members = edges
    .filter(({ kind, from }) => kind === 'has-method' && from === symbol.id)
    .map(({ to }) => to);
  const own = new Set([symbol.id, ...members]);
  const direct = new Set(edges.filter(({ to }) => own.has(to)).map(({ from }) => from));
  const tests = new Set(testFiles);
  const others = nodes.filter(({ id }) => !own.has(id));
  const isTest = ({ file }: PictureNode) => tests.has(file) && file !== symbol.file;
  const users = others.filter((node) => !isTest(node) && node.kind !== 'route');
  const reaching = new Set(others.filter(isTest).map(({ file }) => file));
  const sections = [
    section('Used by', users.filter(({ id }) => direct.has(id)).map(describeNode)),
    section('And through those by', users.filter(({ id }) => !direct.has(id)).map(describeNode)),
    section('Routes', others.filter(({ kind }) => kind === 'route').map(describeNode)),
    section(
      'Perhaps called in',
      possibleCallers.filter((file) => !reaching.has(file)),
    ),
    section('Test files that reach it', [...reaching]),
    section(
      'Other test files that load its file',
      testFiles.filter((file) => !reaching.has(file) && !possibleCallers.includes(file)),
    ),
  ];
  const lines = [`${symbol.kind} ${plainLine(describeNode(symbol))}`];
  if (users.length + possibleCallers.length === 0)
    lines.push('Nothing else in the project is known to use it.');
  lines.push(...sections.flat());
  if (testFiles.length === 0) lines.push('No test loads its file.');
  return lines.join('\n');
}

function section(title: string, items: string[]): string[] {
  if (items.length === 0) return [];
  return [
    `${title} (${items.length}):`,
    ...listFirstFew(items, mostOfAKind, (item) => `- ${plainLine(item)}`),
  ];
}

function describeNode({ name, file, line }: PictureNode): string {
  return line === undefined ? file : `${name} in ${file}:${line}`;
}
