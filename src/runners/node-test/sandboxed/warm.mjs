// Usage: warm.mjs SETTINGS
import { serveInChildren } from '../../node/sandboxed/serve-in-children.mjs';
import { runFiles, toCommand } from './run-files.mjs';

const settings = JSON.parse(process.argv[2]);
// No file is known yet, so the first spare only holds the place of the next.
await serveInChildren((files) => runFiles(settings, files), toCommand(settings.plain, 'unknown.js'));
