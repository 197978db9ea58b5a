import { answerRequests } from './requests.js';
import { serve } from './serve.js';

// The worker on Bun or Deno, which load the project's code by themselves. Nothing that it imports may import a package.
serve(answerRequests);
