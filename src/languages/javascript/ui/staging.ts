// What differs between the ways to mount a subject. write-scene.ts makes probes and tests of it.
import type { Import } from '../../../contracts/cases.js';
import type { Scene } from '../../../contracts/ui.js';
import { writer } from '../values/write.js';

/** `onClose: onClose`, as a spy is written. */
const repeatsKey = /(?<=[{,] )((?:on|set|handle)[A-Z]\w*): \1(?=,| \})/g;

export interface Staging {
  imports: Import[];
  /** The statements that mount it. */
  write(given: Scene['arguments']): string[];
  /** The expression for what the hook returned, or for the store. A component has none. */
  root?: string;
  /** It renders with React's Testing Library, so a call that changes state stands in `act`. */
  isReact?: boolean;
  /** The project's own helper renders it, and the project's own handlers answer its requests. */
  usesHelper?: boolean;
  /** The statement by which that helper renders nothing, in place of a component. */
  blank?: string;
  /** For what outlives a test: a statement that comes first, and an expression that puts it back. */
  kept?: { save: string; restore: string };
  /** Mock functions that a test may check, each with the statement that makes it after mounting. */
  spies?: Map<string, string>;
}

export function writeArguments(given: Scene['arguments']): string {
  const last = given.findLastIndex(Boolean);
  return given
    .slice(0, last + 1)
    .map((value) => (value ? writer.write(value).replace(repeatsKey, '$1') : 'undefined'))
    .join(', ');
}
