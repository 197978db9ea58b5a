// A component's scripts as one module, in which all code keeps its offset and its line.
import type { ComponentLayout } from './layout.js';
import { readSvelteLayout } from './svelte.js';
import { readVueLayout } from './vue.js';

/** Ends a `// comment` as a line break does, and does not count as one. */
const lineSeparator = '\u2028';

export function readLayout(path: string, text: string): ComponentLayout {
  return path.toLowerCase().endsWith('.vue') ? readVueLayout(text) : readSvelteLayout(text);
}

/** The text with the markup blanked out. It ends with the last script, so that an error at its end has that line. */
export function joinScripts(text: string, { scripts }: ComponentLayout): string {
  let code = '';
  for (const { start, end } of scripts) {
    const blank = text.slice(code.length, start).replace(/[^\n]/g, ' ');
    // In place of the `</` that closes the script before, so that its last statement does not run on.
    code += code === '' ? blank : `${lineSeparator};${blank.slice(2)}`;
    code += text.slice(start, end);
  }
  return code;
}

/** The extension of a file that holds such code. */
export function scriptExtension({ scripts }: ComponentLayout): string {
  const languages = scripts.map(({ language }) => language);
  if (languages.includes('tsx')) return '.tsx';
  if (languages.includes('ts') || languages.includes('typescript')) return '.ts';
  return '.jsx';
}
