// Lists the possible slips of a JavaScript, TypeScript or Vue file.
import { readFileSync } from 'node:fs';
import MagicString from 'magic-string';
import { Node, Project, type PropertyAccessExpression, type SourceFile, SyntaxKind } from 'ts-morph';
import { listPublicSymbols } from './script-symbols.js';
import type { Analysis, Candidate, Slip } from './slip.js';

interface Edit {
  kind: Slip['kind'];
  node: Node;
  after: string;
}

const project = new Project({ useInMemoryFileSystem: true, compilerOptions: { allowJs: true } });
const probeFunction = readFileSync(new URL('probe.js', import.meta.url), 'utf8');
const movedBoundary: Record<string, string> = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };

export function analyseScript(file: string, text: string, log: string): Analysis {
  const isComponent = file.endsWith('.vue');
  const [start, end] = isComponent ? findScriptBlock(text) : [0, text.length];
  // Blanking what comes before the script keeps its offsets and lines.
  const script = text.slice(0, start).replace(/[^\n]/g, ' ') + text.slice(start, end);
  const source = project.createSourceFile(isComponent ? `${file}.ts` : file, script, { overwrite: true });
  const fields = collectFields(source);

  const candidates: Candidate[] = [];
  const probes = new Map<number, string>();
  const publicSymbols = listPublicSymbols(source, isComponent);
  for (const symbol of publicSymbols) {
    const nodes = symbol.node.getDescendants().filter(isInFunctionBody);
    for (const { kind, node, after } of nodes.flatMap((each) => listEdits(each, fields))) {
      const statementStart = findStatement(node).getStart();
      const probe = `${file}:${statementStart}`;
      probes.set(statementStart, probe);
      const slip: Slip = {
        kind,
        file,
        symbol: symbol.name,
        symbolLines: [symbol.node.getStartLineNumber(), symbol.node.getEndLineNumber()],
        line: node.getStartLineNumber(),
        offset: node.getStart(),
        before: node.getText(),
        after,
      };
      candidates.push({ slip, probe });
    }
  }

  const probed = new MagicString(text);
  const writeProbe = (probe: string) => `logSlipProbe(${JSON.stringify(log)}, ${JSON.stringify(probe)})`;
  for (const [offset, probe] of probes) probed.appendRight(offset, `${writeProbe(probe)}; `);
  const symbols: Analysis['symbols'] = [];
  for (const { name, node } of publicSymbols) {
    const body = node.getFirstDescendant(isFunctionBody);
    if (!body) continue;
    const probe = `${file} ${name}`;
    symbols.push({ name, probe });
    if (Node.isBlock(body)) probed.appendLeft(body.getStart() + 1, `${writeProbe(probe)}; `);
    else probed.appendRight(body.getStart(), `(${writeProbe(probe)}, `).appendLeft(body.getEnd(), ')');
  }
  probed.appendLeft(end, `\n${probeFunction}`);
  // ts-jest would refuse the probes for their types.
  if (!text.startsWith('#!')) probed.appendLeft(start, '// @ts-nocheck\n');
  return { candidates, symbols, probed: probed.toString() };
}

/** The offsets of the content of the last `<script>`. */
function findScriptBlock(component: string): [start: number, end: number] {
  const end = component.lastIndexOf('</script>');
  if (end < 0) return [0, 0];
  return [component.indexOf('>', component.lastIndexOf('<script', end)) + 1, end];
}

function isInFunctionBody(node: Node): boolean {
  if (node.getFirstAncestor(Node.isTypeNode)) return false;
  return [node, ...node.getAncestors()].some(isFunctionBody);
}

function isFunctionBody(node: Node): boolean {
  const parent = node.getParent();
  const isBody = (Node.isBodied(parent) || Node.isBodyable(parent)) && parent.getBody() === node;
  return isBody && !node.getFirstAncestor(Node.isDecorator);
}

/** The innermost statement around the node before which another can stand. */
function findStatement(node: Node): Node {
  const parent = node.getParentOrThrow();
  if (Node.isStatemented(parent) && Node.isStatement(node) && !Node.isBlock(node)) return node;
  return findStatement(parent);
}

function listEdits(node: Node, fields: Map<string, string[]>): Edit[] {
  if (Node.isExpressionStatement(node) || Node.isReturnStatement(node) || Node.isThrowStatement(node)) {
    return Node.isBlock(node.getParent()) ? [{ kind: 'deleted statement', node, after: '' }] : [];
  }
  if (Node.isIfStatement(node)) return [negate(node.getExpression())];
  if (Node.isConditionalExpression(node)) return [negate(node.getCondition())];
  if (Node.isNumericLiteral(node) && Number.isInteger(node.getLiteralValue())) {
    return [{ kind: 'off by one', node, after: String(node.getLiteralValue() + 1) }];
  }
  if (Node.isBinaryExpression(node)) {
    const after = movedBoundary[node.getOperatorToken().getText()];
    return after ? [{ kind: 'off by one', node: node.getOperatorToken(), after }] : [];
  }
  if (Node.isAwaitExpression(node)) {
    return [{ kind: 'dropped await', node, after: node.getExpression().getText() }];
  }
  if (Node.isPropertyAccessExpression(node) && !isCalled(node)) {
    const names = fields.get(node.getExpression().getText()) ?? [];
    const other = names.at(names.indexOf(node.getName()) - 1);
    if (other && other !== node.getName()) {
      return [
        { kind: 'another field', node, after: node.getText().slice(0, -node.getName().length) + other },
      ];
    }
  }
  return [];
}

function negate(condition: Node): Edit {
  return { kind: 'negated condition', node: condition, after: `!(${condition.getText()})` };
}

/** For each object, as it is spelt, the fields that the file uses. */
function collectFields(source: SourceFile): Map<string, string[]> {
  const fields = new Map<string, string[]>();
  for (const access of source.getDescendantsOfKind(SyntaxKind.PropertyAccessExpression)) {
    if (isCalled(access)) continue;
    const object = access.getExpression().getText();
    const names = fields.get(object) ?? [];
    if (!names.includes(access.getName())) fields.set(object, [...names, access.getName()]);
  }
  return fields;
}

function isCalled(access: PropertyAccessExpression): boolean {
  return access.getParentIfKind(SyntaxKind.CallExpression)?.getExpression() === access;
}
