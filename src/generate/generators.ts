// Every generator, in the order in which they get each symbol.
import { createExamplesGenerator } from './examples/index.js';
import type { CreateGenerator } from './generator.js';
import { createModelGenerator } from './model/index.js';
import { createScenarioGenerator } from './scenarios/index.js';
import { createSearchGenerator } from './search/index.js';
import { createUiGenerator } from './ui/index.js';
import { createWaitingGenerator } from './waiting/index.js';
import { createWebGenerator } from './web/index.js';

/** Surest and cheapest first. The web one finds out which symbols a framework serves, which the later ones need to know. */
export const generators: CreateGenerator[] = [
  createExamplesGenerator,
  createUiGenerator,
  createScenarioGenerator,
  createWebGenerator,
  createWaitingGenerator,
  createSearchGenerator,
  createModelGenerator,
];
