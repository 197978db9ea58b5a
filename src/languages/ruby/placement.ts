// What a Ruby test file must know of its place.
import type { Placement } from '../../contracts/test-syntax.js';

export interface RubyPlacement extends Placement {
  /** For a controller: the request that reaches each action, by its symbol. */
  requests?: Map<string, { method: string; path: string }>;
}
