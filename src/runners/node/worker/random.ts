// Lets an evaluation seed `Math.random`.
import { seededRandom } from '../../../project/random.js';

const real = Math.random;
let draw = real;

/** Before any project code loads, since a module may keep `Math.random` for itself. */
export function replaceRandom(): void {
  Math.random = () => draw();
}

export function seedRandom(seed: number | undefined): void {
  draw = seed === undefined ? real : seededRandom(seed);
}
