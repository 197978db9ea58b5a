// What names say: which values are collaborators, and what a method is likely to answer.
import type { Shape } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import { buildSet } from '../../../languages/common/values/tables.js';

const collaborators = buildSet(
  `repo repository repositories service services client mailer sender gateway notifier publisher producer provider dao
   manager em db database prisma api bus emitter dispatcher logger log clock adapter uow deps dependencies`,
);
/** These are as often a plain list or map. */
const containers = buildSet('cache store storage queue session connection conn channel backend res reply');

const lastWord = (name: string) => splitWords(name).at(-1) ?? '';

export const namesCollaborator = (name: string): boolean => collaborators.has(lastWord(name));

export const mayNameCollaborator = (name: string): boolean =>
  namesCollaborator(name) || containers.has(lastWord(name));

export const namesLogger = (name: string): boolean => /^(log|logger)$/.test(lastWord(name));

/** As in `res.status(404).json(body)`. */
export const namesResponder = (name: string): boolean => /^(res|reply)$/.test(name);

const questions = buildSet('is has can exists contains includes verify');
const plurals = buildSet('all many list search result');
const removals = buildSet('delete remove');
const texts = buildSet('token jwt hash sign');
const getters = buildSet('find get load fetch create make build query one first all by or fail throw native');

const readers = buildSet('find get load fetch read list search count lookup');
const writers = buildSet('create update delete remove insert set next increment');

/** `findById` changes nothing, so it does not matter how often it is asked. `findOrCreate` may. */
export function namesReader(method: string): boolean {
  const words = [...splitWords(method)];
  const [first = ''] = words;
  return (readers.has(first) || questions.has(first)) && !words.some((word) => writers.has(word));
}

/** `item` is what the collaborator keeps. Nothing if the name does not tell. */
export function guessAnswer(method: string, item: Shape): Shape | undefined {
  const words = [...splitWords(method)];
  const [first = ''] = words;
  const last = words.at(-1) ?? '';
  if (questions.has(first) || last === 'exists') return shapes.boolean;
  if (words.includes('and') && last === 'count')
    return shapes.tuple([shapes.list(item), shapes.integer], 'list');
  if (first === 'count' || last === 'count' || removals.has(last)) return shapes.integer;
  if (texts.has(last) && !words.includes('by')) return { kind: 'string', hints: [`a-${last}`] };
  const asked = words.includes('by') ? words.slice(0, words.indexOf('by')) : words;
  const isPlural = asked.some((word) => plurals.has(word)) || /[^su]s$/.test(asked.at(-1) ?? '');
  return isPlural ? shapes.list(item) : undefined;
}

/** `queryBuilder` for what `createQueryBuilder` answers. */
export function nameAnswer(method: string): string {
  const nouns = [...splitWords(method)].filter((word) => !getters.has(word));
  return nouns.join('_') || (method === 'query' ? method : 'found');
}
