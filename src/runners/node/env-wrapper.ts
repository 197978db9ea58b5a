// Ghost starts the runner without the test script's wrappers, so Node loads the env files that one of them would.
import { basename } from 'node:path';

const wrappers = ['dotenv', 'dotenvx', 'env-cmd'];
const fileFlags = ['-e', '-f', '--file', '--env-file'];

/** `words` come ahead of the runner: `dotenv -e .env.test --` gives `--env-file-if-exists=.env.test`. */
export function findEnvFileFlags(words: string[]): string[] {
  const start = words.findIndex((word) => wrappers.includes(basename(word)));
  if (start < 0) return [];
  const end = words.indexOf('--', start);
  const options = words.slice(start + 1, end < 0 ? undefined : end).flatMap((word) => word.split('='));
  const named = options.filter((_, at) => fileFlags.includes(options[at - 1] ?? ''));
  const files = (named.length > 0 ? named : ['.env']).flatMap((file) => cascade(file, options));
  // For the wrappers the first file wins, and for Node the last.
  return files.reverse().map((file) => `--env-file-if-exists=${file}`);
}

/** dotenv-cli's `-c`, or `-c test`. */
function cascade(file: string, options: string[]): string[] {
  if (!options.includes('-c')) return [file];
  const mode = options[options.indexOf('-c') + 1];
  if (!mode || mode.startsWith('-')) return [`${file}.local`, file];
  return [`${file}.${mode}.local`, `${file}.local`, `${file}.${mode}`, file];
}
