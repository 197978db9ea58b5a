import { registerLoaders } from './loaders.js';
import { answerRequests } from './requests.js';
import { serve } from './serve.js';
import { settings } from './settings.js';

serve(
  async () => (settings.resident ? (await import('./warm-jobs.js')).serveJobs() : answerRequests()),
  registerLoaders,
);
