import type { CodeSymbol } from '../../contracts/code-model.js';
import type { FoundTest } from '../../contracts/test-syntax.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { PersonsTests } from '../../gate/persons-tests.js';
import { branchesTakenBy } from '../../gate/strength.js';
import { HelperProof } from '../../generate/builtin/choose/helper-proof.js';
import { tablesOf } from '../../generate/model/route-context.js';
import { type Baselines, baselinesOf } from '../../generate/web/baselines.js';
import { readVersions } from '../../judge/baseline/versions.js';
import { readMarker } from '../../suite/marker.js';
import type { Session } from '../session.js';
import type { Approach } from './approach.js';
import { type Desk, Draft } from './draft.js';

/** The drafts of one file, and what the generators without a model add to them. */
export class Gathering {
  private baselines: Promise<Baselines> | undefined;

  private constructor(
    private readonly desk: Desk,
    private readonly approach: Approach,
    readonly drafts: Draft[],
  ) {}

  /** Tries every example at once, because a bug is the most urgent thing to hear of. */
  static async begin(
    {
      session,
      target,
      record,
      taken,
    }: { session: Session; target: InstrumentedSource; taken?: Set<number> } & Pick<Desk, 'record'>,
    approach: Approach,
    symbols: CodeSymbol[],
    existing: FoundTest[],
  ): Promise<Gathering> {
    const past = await readVersions(session.project.root, session.index, [target.source.path]);
    const testsOf = ({ name }: CodeSymbol) =>
      existing.filter(({ comment }) => readMarker(comment)?.symbol === name);
    const others = existing.filter((test) => !symbols.some((symbol) => testsOf(symbol).includes(test)));
    const helpers = new HelperProof(target, await branchesTakenBy(target, others));
    const desk: Desk = { session, target, past, person: new PersonsTests(target, taken), helpers, record };
    const gathering = new Gathering(
      desk,
      approach,
      symbols.map((symbol) => new Draft(desk, symbol, testsOf(symbol))),
    );
    for (const draft of gathering.drafts) if (gathering.isCallable(draft)) await draft.addExamples();
    return gathering;
  }

  /** False if no test can reach the symbol. */
  async fill(draft: Draft): Promise<boolean> {
    const { target, person, session } = this.desk;
    const { entrances, obstacle } = this.approach;
    const { name } = draft.symbol;
    const hasEntrance = entrances.some(({ symbol }) => symbol === draft.symbol);
    if (hasEntrance)
      this.baselines ??= baselinesOf(target, entrances, (path, status) => person.mention(path, status));
    const baselines = hasEntrance ? await this.baselines : undefined;
    const served = target.served?.get(name);
    if (served || this.isCallable(draft)) await draft.addWaiting();
    if (served)
      draft.addBaselines(baselines?.candidates.filter(({ symbol }) => symbol === draft.symbol) ?? []);
    else if (this.isCallable(draft)) await draft.addExplored();
    else draft.complete = false;
    if (!served) draft.reason = baselines?.problems.get(name) ?? draft.reason ?? obstacle;
    const problem = served?.routes[0] && session.model && (await tablesOf(target)).problem;
    if (problem) session.emitOnce({ type: 'notice', message: problem });
    return Boolean(served) || this.isCallable(draft);
  }

  isCallable({ symbol }: Draft): boolean {
    return !this.approach.obstacle && symbol.access !== undefined;
  }
}
