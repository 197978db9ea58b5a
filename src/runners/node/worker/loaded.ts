// What the worker has loaded, which a warm one must forget after each job.
import { createRequire } from 'node:module';
import { settings } from './settings.js';

export const requireFromTest = createRequire(settings.testFile);
export const importedUrls = new Set<string>();
