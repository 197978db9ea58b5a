// Mounts components, hooks and stores under the project's runner, acts on them, and records what they show.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Generator, GeneratorContext } from '../generator.js';
import { type Recorded, recordScenes } from './record.js';
import { findSubjects } from './subjects.js';

export function createUiGenerator({ target, symbols }: GeneratorContext): Generator {
  // A few runs of the project's runner serve the whole file.
  let recording: Promise<Map<CodeSymbol, Recorded>> | undefined;
  const record = async () => recordScenes(target, await findSubjects(target, symbols));
  return {
    async *propose(symbol) {
      recording ??= record();
      const recorded = (await recording).get(symbol);
      if (recorded) yield recorded;
    },
  };
}
