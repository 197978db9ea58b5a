// Runs a symbol's documented examples.
import type { Call, Case } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Candidate } from '../../contracts/generator.js';
import { needed } from '../../contracts/language.js';
import type { CallResult } from '../../contracts/worker.js';
import { type InstrumentedSource, listBranches } from '../../gate/instrumented-source.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { agreesLoosely } from './loosely.js';
import { type Example, readExamples } from './read-examples.js';

export interface TriedExamples {
  /** One for each example that holds, and one for each that the code contradicts. */
  candidates: Candidate[];
  /** Every example's call that ran, as a start for other inputs. */
  seeds: Call[];
}

/** How many examples that hold become tests and seeds. All are tried, and one that the code contradicts always counts. */
const mostKept = { docs: 40, readme: 12 };

/** Turns a symbol's documented examples into `stated` tests. An example that cannot be run as written is passed over. */
export async function tryExamples(target: InstrumentedSource, symbol: CodeSymbol): Promise<TriedExamples> {
  const tried: TriedExamples = { candidates: [], seeds: [] };
  const own = new Set(listBranches(target, symbol).map(({ id }) => id));
  const { printing } = await needed(target.language.examples?.());
  // Then the example shows what is printed, or what becomes of an argument.
  const givesNothing =
    /^(void|undefined|None)$/.test(symbol.returns ?? '') ||
    listTransitiveUses(target.index.graph, symbol).some(({ uses }) =>
      uses.some(({ path }) => printing.test(path.join('.'))),
    );

  const seen = { docs: 0, readme: 0 };
  for (const example of await readExamples(target, symbol)) {
    const results = await target.worker.evaluate(example.readings);
    const ran = example.readings
      .map((reading, at) => ({ reading, result: results[at] as CallResult }))
      .filter(({ result }) => ranAsWritten(result, own));
    // "Any error" is a reading only where the named one cannot be imported.
    const usable = example.claim.kind === 'raises' ? ran.slice(0, 1) : ran;
    const [first] = usable;
    if (!first) continue;
    const isSurplus = ++seen[example.where] > mostKept[example.where];
    if (!isSurplus) tried.seeds.push(first.reading);
    const holds = usable.find(({ result }) => result.meets);
    if (holds && isSurplus) continue;
    if (!holds && !contradicts(example, first.result, givesNothing)) continue;
    const found = (holds ?? first).reading;
    const title = writeTitle(symbol, found, tried.candidates.length);
    const test = target.syntax.fromCase(title, found, target.placement.dialect);
    tried.candidates.push({ symbol, basis: 'stated', test, case: found, quote: example.quote });
  }
  return tried;
}

/** It reached the symbol, and any error came from the project's code and not from the example's own text. */
function ranAsWritten({ outcome, branches, meets }: CallResult, own: Set<number>): boolean {
  if (outcome.status === 'timed-out') return true;
  if (outcome.status === 'unusable' || outcome.status === 'crashed') return false;
  if (own.size > 0 && !branches.some((id) => own.has(id))) return false;
  return (
    outcome.status === 'returned' ||
    meets === true ||
    (outcome.failure.frames.length > 0 && !outcome.failure.environment)
  );
}

function contradicts(
  { firm, claim, where }: Example,
  { outcome, observation }: CallResult,
  givesNothing: boolean,
): boolean {
  if (!firm) return false;
  if (outcome.status !== 'returned') return true;
  // A README often shows an object by what it stands for, or by its text.
  if (where === 'readme' && /^[A-Z]/.test(outcome.type) && outcome.type !== 'None') return false;
  if (givesNothing && /^(None|undefined)$/.test(outcome.shown)) return false;
  const value =
    observation && observation.expected.kind !== 'raises' ? observation.expected.value : outcome.shown;
  return !agreesLoosely(claim, value);
}

function writeTitle(symbol: CodeSymbol, { expected }: Case, earlier: number): string {
  const what = expected.kind === 'raises' ? 'raises as documented' : 'matches its example';
  return `${symbol.ownName} ${what}${earlier > 0 ? ` ${earlier + 1}` : ''}`;
}
