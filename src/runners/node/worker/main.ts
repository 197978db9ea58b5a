// The worker on Node.
import { registerLoaders } from './loaders.js';
import { answerRequests, serve } from './serve.js';
import { settings } from './settings.js';

serve(
  async () => (settings.warm ? (await import('./warm-jobs.js')).serveJobs() : answerRequests()),
  registerLoaders,
);
