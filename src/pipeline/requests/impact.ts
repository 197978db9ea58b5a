import { routesOf } from '../../analyse/routes.js';
import { type FileModel, holdsTests } from '../../contracts/code-model.js';
import { affectedBy, nodeCalled, pictureOf } from '../../graph/picture.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import { findToolchain } from '../../runners/registry.js';
import type { Session } from '../session.js';
import type { Impact } from './contract.js';

/** `typed` is a name, or `file#name`. */
export async function impactOf(session: Session, typed: string): Promise<Impact> {
  const { project, index } = session;
  const whole = pictureOf(index.graph, await routesOf(project.root, index));
  const symbol = nodeCalled(whole, typed);
  const loading = [symbol.file, ...index.graph.dependents(symbol.file)].flatMap(
    (path) => index.graph.file(path) ?? [],
  );
  const method = symbol.kind === 'method' ? index.graph.symbol(symbol)?.ownName : undefined;
  const testFiles: string[] = [];
  for (const file of loading) if (await isRunAsTests(session, file)) testFiles.push(file.path);
  return {
    symbol,
    affected: affectedBy(whole, symbol),
    possibleCallers: loading.flatMap((file) => (method && callsOnUnknown(file, method) ? file.path : [])),
    testFiles,
  };
}

function callsOnUnknown(file: FileModel, method: string): boolean {
  return [file, ...file.symbols, ...file.definitions].some(({ uses }) =>
    uses.some(({ local, path }) => local && path.at(-1) === method),
  );
}

/** As opposed to their support code. With no toolchain to ask, it may be. */
async function isRunAsTests({ project }: Session, file: FileModel): Promise<boolean> {
  if (!holdsTests(file)) return false;
  const toolchain = await findToolchain(project, file.path).catch(() => undefined);
  return mayBeGhosts(file.path) || (toolchain?.runner.collects(file.path) ?? true);
}
