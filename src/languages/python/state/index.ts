// Gathers Python's `StateSyntax`.
import type { StateSyntax } from '../../../contracts/module-state.js';
import { read } from './read.js';
import { setUp } from './set-up.js';

export const state: StateSyntax = { read, setUp };
