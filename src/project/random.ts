/** Numbers from 0 up to 1, the same for the same seed: a counter through a 32-bit mixing function. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed + 1, 0x85ebca6b);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}
