// What `ghost context` shows: the requests that the write lane would send to a model.
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { FailingTest } from '../contracts/finding.js';
import { hasBuiltinGenerator } from '../contracts/language.js';
import type { ModelRequest } from '../contracts/model.js';
import type { FoundTest } from '../contracts/test-syntax.js';
import { type InstrumentedSource, listBranches } from '../gate/instrumented-source.js';
import { findAccess } from '../generate/access.js';
import type { Gaps } from '../generate/generator.js';
import { describeCode } from '../generate/model/context.js';
import { goesToModel, previewRequests } from '../generate/model/propose.js';
import { warnOfUnreadTables } from '../generate/model/route-context.js';
import { findEntryPoints, serveUntried } from '../generate/web/entry-points.js';
import { findLanguage } from '../languages/registry.js';
import { GhostError } from '../project/error.js';
import { createRedactor } from '../project/secrets.js';
import { openTarget, requireReadLanguage } from './open-context.js';
import type { Session } from './session.js';
import { openDrafts } from './write/draft.js';
import { planWrite } from './write/write-lane.js';
import type { WriteRequest } from './write/write-tests.js';

export interface PromptPreview {
  symbol: string;
  requests: ModelRequest[];
  /** Why, as things stand, they would not be sent. */
  spared?: string;
}

type GapsBySymbol = Map<CodeSymbol, Gaps>;

/** The write lane up to the model, with no finding opened, no test written and nothing sent. Or why there is nothing to send. */
export async function previewPrompts(
  session: Session,
  source: FileModel,
  request: WriteRequest,
): Promise<PromptPreview[] | string> {
  const language = findLanguage(source.path);
  if (!language)
    return describeSymbols(
      session,
      source,
      request,
      `Ghost writes no ${requireReadLanguage(source.path).title} tests`,
    );
  // The code model needs no toolchain, and has the symbols that no test can reach.
  const plan = await planWrite(session, source, { ...request, force: true }).catch((error) => {
    if (hasBuiltinGenerator(language) || !(error instanceof GhostError)) throw error;
    return error.message.replace(/\.?\n.*/s, '');
  });
  if (typeof plan === 'string') return describeSymbols(session, source, request, plan);
  const { context, suite, due } = plan;
  if (typeof due === 'string')
    return hasBuiltinGenerator(language) ? due : describeSymbols(session, source, request, due);
  const target = await openTarget(context);
  try {
    const existing = suite.flatMap(({ tests }) => tests);
    const gapsBySymbol = await findGaps(session, target, due, existing).catch((error): GapsBySymbol => {
      if (!(error instanceof GhostError)) throw error;
      session.emitOnce({
        type: 'notice',
        message: `${error.message}\nThe prompts are shown as if no test covered anything.`,
      });
      return new Map();
    });
    const untried = (await findEntryPoints(target, due)).filter(
      ({ symbol }) => !target.served?.has(symbol.name),
    );
    serveUntried(
      target,
      untried.filter(({ symbol }) => !gapsBySymbol.has(symbol) || !symbol.access),
    );
    const previews: PromptPreview[] = [];
    for (const symbol of due) {
      if (!goesToModel(symbol) || !(symbol.access || target.served?.has(symbol.name))) continue;
      const gaps = gapsBySymbol.get(symbol) ?? { branches: listBranches(target, symbol), survivors: [] };
      previews.push({
        symbol: symbol.name,
        requests: await previewRequests(target, symbol, gaps),
        spared: gapsBySymbol.get(symbol)?.spared,
      });
      await warnOfUnreadTables(target, symbol, session.emitOnce);
    }
    return previews.length > 0 ? previews : 'nothing in it goes to a model';
  } finally {
    await target.worker.close();
  }
}

/** For a language whose tests Ghost does not write: what the code model knows of each symbol. */
async function describeSymbols(
  { project, index }: Session,
  source: FileModel,
  { symbols }: WriteRequest,
  spared: string,
) {
  const redact = createRedactor(project);
  const context = { index, language: requireReadLanguage(source.path), runEnvironment: { project } };
  const previews: PromptPreview[] = [];
  for (const symbol of source.symbols.filter(({ name }) => symbols?.includes(name) ?? true)) {
    const content = redact(await describeCode(context, symbol, 'shown'));
    previews.push({
      symbol: symbol.name,
      requests: [{ system: '', messages: [{ role: 'user', content }], maxOutputTokens: 0 }],
      spared,
    });
  }
  return previews.length > 0 ? previews : 'it defines no function or class';
}

async function findGaps(
  session: Session,
  target: InstrumentedSource,
  symbols: CodeSymbol[],
  existing: FoundTest[],
): Promise<GapsBySymbol> {
  const found: FailingTest[] = [];
  const record = async (failingTests: FailingTest[]) => void found.push(...failingTests);
  const access = await findAccess(target, symbols);
  const drafts = await openDrafts(
    { session: { ...session, model: undefined }, target, access, record },
    symbols,
    existing,
  );
  const gapsBySymbol: GapsBySymbol = new Map();
  for (const [done, draft] of drafts.entries()) {
    const { symbol } = draft;
    session.emit({ type: 'progress', message: `Trying ${symbol.name}`, done, total: symbols.length });
    const isReached = await draft.fill();
    const gaps = isReached
      ? await draft.findGaps()
      : { branches: listBranches(target, symbol), survivors: [], spared: draft.reason };
    const hasBug = found.some((one) => one.verdict === 'bug' && one.blame.symbol === symbol.name);
    gapsBySymbol.set(symbol, hasBug ? { ...gaps, spared: 'Ghost finds a bug in it without a model' } : gaps);
  }
  return gapsBySymbol;
}
