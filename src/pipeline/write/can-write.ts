// Whether any generator could write tests for a file.
import type { FileModel } from '../../contracts/code-model.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import { languages } from '../../languages/registry.js';
import { waitingFor } from '../../state/waiting.js';
import { languageFor } from '../open-target.js';
import type { Session } from '../session.js';

/** The languages that each session has been told of. */
const told = new WeakMap<Session['emitOnce'], Set<string>>();

/** Says once, for all languages, if a model is all that is missing. Tests that were set aside come back without one. */
export async function canWrite(
  { model, project, index, emitOnce }: Session,
  source: FileModel,
): Promise<boolean> {
  if (model || hasBuiltinGenerator(languageFor(source.path))) return true;
  for (const symbol of source.symbols) if (await waitingFor(project.root, symbol)) return true;
  if (told.get(emitOnce)?.has(source.language)) return false;
  const ids = new Set(index.graph.files().map(({ language }) => language));
  told.set(emitOnce, ids);
  const titles = languages
    .filter((one) => ids.has(one.id) && !hasBuiltinGenerator(one))
    .map(({ title }) => title);
  const message = `Writing new ${new Intl.ListFormat('en-GB').format(titles)} tests needs a model: \`ghost init\` sets one up. Your own tests are still run and judged.`;
  emitOnce({ type: 'notice', message });
  return false;
}
