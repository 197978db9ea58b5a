// Spares a call the mutants that it cannot have run.
import type { Branch } from '../../contracts/probes.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';

/**
 * Narrows `mutants`, or any other places in the code, to those that a call with these branches may have run. Blocks are told by their
 * indent, since probes give lines and no ranges; a wrong guess can only cost a kill.
 */
export function createReachFilter<T extends { symbol: string; line: number }>(
  target: InstrumentedSource,
  mutants: T[],
): (branches: number[]) => T[] {
  const lines = target.text.split(/\r\n?|\n/);
  const { branches } = target.instrumented;
  const gated = mutants.map((mutant) => {
    const own = branches.filter(({ symbol }) => symbol === mutant.symbol);
    const blocks = findBlockHeads(lines, mutant.line).map((head) =>
      own.filter((branch) => opens(branch, head)),
    );
    return { mutant, gates: [own, ...blocks.filter((ways) => ways.length > 0)] };
  });
  return (taken) => {
    const hit = new Set(taken);
    return gated
      .filter(({ gates }) => gates.every((ways) => ways.some(({ id }) => hit.has(id))))
      .map(({ mutant }) => mutant);
  };
}

function opens({ line, kind }: Branch, head: number): boolean {
  return line === head && (kind === 'true' || kind === 'block');
}

/** The lines that open the blocks around this one. */
function findBlockHeads(lines: string[], line: number): number[] {
  const heads: number[] = [];
  let indent = lines[line - 1]?.search(/\S/) ?? 0;
  for (let above = line - 1; above > 0 && indent > 0; above--) {
    const text = lines[above - 1] ?? '';
    const own = text.search(/\S/);
    if (own < 0 || own >= indent) continue;
    indent = own;
    if (/[{:]$/.test(text.trimEnd())) heads.push(above);
  }
  return heads;
}
