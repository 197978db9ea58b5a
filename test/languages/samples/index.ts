/**
 * One sample for each runner of a language. Each is a small shop whose discount
 * takes a percentage off, and gives 0 above 100.
 *
 *   name, needs        the programs that it takes
 *   files              the project. It has one test of the person's, which passes
 *   source, symbol     the discount
 *   testFile           where Ghost is to write
 *   command            the project's own test command. Without it, and `breaking`, there is no end-to-end story
 *   reply(...tests)    a model's whole reply around some tests
 *   tests              good: the discount of 10 on 200 is 180
 *                      mistaken: that of 101 is 0, with a variable that is not declared; healed: the same, mended
 *                      bent: as healed, but expects 1; empty: asserts nothing; shell: starts a process; unparsed
 *   breaking           [from, to]: an edit of the source that fails the person's test
 *   unfinished         [from, to]: one that leaves something open
 */
export const samples = Object.values(import.meta.glob(['./*.ts', '!./index.ts'], { eager: true })).flatMap(
  (file) => file.samples,
);
