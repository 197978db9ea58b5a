/** The flags with which the project's own command runs `go test`. */
import type { Project } from '../../contracts/project.js';
import { findToolCalls, optionValues } from '../recipes/index.js';
import { unknownValue } from '../recipes/recipe-file.js';

export interface OwnFlags {
  /** One for each `go test` of the own command, such as `integration,sqlite`. Never none. */
  tagLists: string[];
  /** False if a tag cannot be told without running something. */
  knowsAllTags: boolean;
  /** The value of `-vet`, or nothing for Go's own choice of checks. */
  vet?: string;
}

export function readOwnFlags(project: Project, dir: string, goFlags: string): OwnFlags {
  const calls = findToolCalls(project, dir, ['go', 'gotestsum'])
    .map(({ args }) => args)
    // gotestsum hands what follows `--` to `go test`.
    .filter((args) => args[0] === 'test' || args.includes('--'));
  const commands = calls.length > 0 ? calls : [[]];
  const readOption = (name: string) =>
    commands.map((args) => optionValues([...goFlags.split(' '), ...args], `-${name}`, `--${name}`).at(-1));
  const tags = readOption('tags').map((list = '') => list.split(/[\s,]+/).filter(Boolean));
  const isKnown = (word: string) => !word.includes(unknownValue);
  return {
    tagLists: [...new Set(tags.map((list) => list.filter(isKnown).join()))],
    knowsAllTags: tags.flat().every(isKnown),
    vet: readOption('vet').find((value) => value !== undefined && isKnown(value)),
  };
}
