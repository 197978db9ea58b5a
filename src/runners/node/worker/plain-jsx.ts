// Compiles JSX in a `.js` file.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** Babel takes JSX in a `.js` file, and tsx does not. Nothing if the file has none. */
export function compilePlainJsx(path: string, format: 'esm' | 'cjs'): string | undefined {
  if (!path.endsWith('.js') || path.includes('/node_modules/')) return undefined;
  const source = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (!source.includes('</') && !source.includes('/>')) return undefined;
  const esbuild = createRequire(createRequire(import.meta.url).resolve('tsx'))('esbuild');
  const options = { loader: 'jsx', jsx: 'automatic', format, sourcefile: path, sourcemap: 'inline' };
  try {
    const { code } = esbuild.transformSync(source, options);
    return code.includes('/jsx-runtime"') ? code : undefined;
  } catch {
    // The usual loader says what is wrong with it.
    return undefined;
  }
}
