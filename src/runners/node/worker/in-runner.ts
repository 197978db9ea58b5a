// The worker inside a test of the project's runner. The build joins it into one script, for ../in-runner/host.cjs.
import { loadThroughRunner, type RunnerModules } from './modules.js';
import { answerRequests, serve } from './serve.js';

export function serveInRunner(modules: RunnerModules): void {
  loadThroughRunner(modules);
  serve(() => {
    // jest hands the project's code a copy of `process`.
    globalThis.process.exit = process.exit;
    return answerRequests();
  });
}
