import type { Failure } from '../../contracts/results.js';
import { isRuntime, type RuntimeName } from '../../languages/javascript/runtimes.js';

const uncached =
  /not found in cache|--cached-only is specified|Could not find a matching package for|Deno expects the node_modules\/ directory to be up to date/;
const notPermitted = /\bRequires (\w+) access\b/;
/** How Node and the compilers under its runners say that they lack what a runtime has. */
const needsRuntime: Record<RuntimeName, RegExp> = {
  bun: /^Bun is not defined|(?:[Cc]annot|Could not|Failed to) [^\n]{0,40}?["' ]bun(?::\w+|["' ])|protocol 'bun:'/,
  deno: /^Deno is not defined|(?:[Cc]annot|Could not|Failed to) [^\n]{0,40}?["' ](?:jsr|npm):|protocol '(?:jsr|npm):'/,
};

/** The cause and the remedy, if the failure comes from the runtime's set-up, or from the lack of one. */
export function runtimeRemedy(framework: string, dir: string, { message }: Failure): string | undefined {
  if (framework === 'deno') return denoRemedy(dir, message);
  const needed = Object.entries(needsRuntime).find(([, pattern]) => pattern.test(message))?.[0];
  if (!needed || isRuntime(framework)) return undefined;
  return `The code needs ${needed}, but ${framework} runs it on Node.\nSet \`framework = "${needed}"\` under [tests] in ghost.toml, or mock what it uses.`;
}

function denoRemedy(dir: string, message: string): string | undefined {
  if (uncached.test(message)) {
    const name = /['"]([^'"\n]{1,300})['"]/.exec(message)?.[1];
    const what = name ? `The dependency "${name}"` : 'A dependency';
    return `${what} is not in Deno's cache, and the sandbox has no network.\nRun \`deno install\` and \`deno test --no-run\`${dir ? ` in ${dir}` : ''}.`;
  }
  const kind = notPermitted.exec(message)?.[1];
  return (
    kind &&
    `The code needs ${kind} access, which the project's test command does not give.\nAdd \`--allow-${kind}\` to the \`test\` task in deno.json.`
  );
}
