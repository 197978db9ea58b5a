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
  const members = edges.flatMap(({ kind, from, to }) =>
    kind === 'has-method' && from === symbol.id ? [to] : [],
  );
  const own = new Set([symbol.id, ...members]);
  const direct = new Set(edges.flatMap(({ from, to }) => (own.has(to) ? [from] : [])));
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
  return [
    `${symbol.kind} ${plainLine(describeNode(symbol))}`,
    ...(users.length + possibleCallers.length === 0
      ? ['Nothing else in the project is known to use it.']
      : []),
    ...sections.flat(),
    ...(testFiles.length === 0 ? ['No test loads its file.'] : []),
  ].join('\n');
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
