// The entry point of a thread that analyse-files.ts starts.
import { parentPort, workerData } from 'node:worker_threads';
import { analyseShare } from './analyse-files.js';

await analyseShare(workerData, (path, analysed) => parentPort?.postMessage([path, analysed]));
parentPort?.postMessage(undefined);
