import { parentPort, workerData } from 'node:worker_threads';
import { workOn } from './analyse-files.js';

await workOn(workerData, (path, analysed) => parentPort?.postMessage([path, analysed]));
parentPort?.postMessage(undefined);
