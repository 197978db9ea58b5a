// Vue's compiler makes a component's props from the types that it imports, and reads each of their files only once.
// Vite knows nothing of that, so a warm vitest would go on running the old props.
import { createRequire } from 'node:module';
import { remember } from '../../node/sandboxed/warm.cjs';

/** Has this process replaced when such a file changes. The function that it gives says if it must go at once, and why. */
export function watchVueTypes(vitest) {
  let reason;
  for (const { vite } of vitest.projects) {
    const api = vite.config.plugins.find(({ name }) => name === 'vite:vue')?.api;
    const compiler = api?.options && findCompiler(api.options);
    if (!compiler) continue;
    const compileScript = (...args) => {
      try {
        const script = compiler.compileScript(...args);
        remember(script.deps ?? [], 'fixed');
        return script;
      } catch (error) {
        reason = "Vue's compiler failed, and did not say which files it had read";
        throw error;
      }
    };
    api.options = { ...api.options, compiler: { ...compiler, compileScript } };
  }
  return () => reason;
}

/** As the plugin does, which may not have looked yet. */
function findCompiler({ compiler, root }) {
  try {
    return compiler ?? createRequire(`${root}/`)('vue/compiler-sfc');
  } catch {
    return undefined;
  }
}
