// The worker on Bun or Deno, which load the project's code by themselves. Nothing that it imports may import a package.
import { answerRequests, serve } from './serve.js';

serve(answerRequests);
