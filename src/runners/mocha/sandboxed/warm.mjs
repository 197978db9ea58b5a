// Usage: warm.mjs SETTINGS
import { serveInChildren } from '../../node/sandboxed/serve-in-children.mjs';
import { runFiles } from './run-files.mjs';

const settings = JSON.parse(process.argv[2]);
await serveInChildren((files, details) => runFiles({ ...settings, ...details }, files), settings.commands[0]);
