// Tries whether a symbol can be imported at all.
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Failure } from '../contracts/results.js';
import { formatFailure } from '../contracts/results.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';

/** What happens when a worker imports the symbol, if that fails. */
export async function findImportFailure(
  target: InstrumentedSource,
  symbol: CodeSymbol,
): Promise<Failure | undefined> {
  const refusal = await tryImport(target, symbol);
  return refusal?.stage === 'import' ? refusal.failure : undefined;
}

export async function tryImport({ syntax, placement, worker }: InstrumentedSource, symbol: CodeSymbol) {
  const { imports } = syntax.reach({ symbol, placement });
  const [result] = await worker.evaluate([{ imports, setup: [], expression: '0' }]);
  return result?.outcome.status === 'unusable' ? result.outcome : undefined;
}

/**
 * An import of a name that its module lacks, or of one of the modules that are `gone`. Only that is surely the code's fault: any
 * other failure may pass where the program has its variables, its settings, its generated files or a browser.
 */
export function isMissingImport(failure: Failure, gone: string[]): boolean {
  const text = formatFailure(failure);
  const lacksName = /^(ImportError: cannot import name|SyntaxError: .* does not provide an export named)/;
  const module = /(?:No module named|Cannot find (?:module|package)) '([^'\n]+)'/.exec(text)?.[1];
  return (
    !failure.environment &&
    (lacksName.test(text) || gone.some((name) => module?.split(/[./]/).includes(name)))
  );
}
