// Usage: main.mjs SETTINGS FILE...
import { runFiles } from './run-files.mjs';

const [settings, ...files] = process.argv.slice(2);
await runFiles(JSON.parse(settings), files);
