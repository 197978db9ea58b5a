// Finds the PHP file that does not compile.
import { execute } from '../../driver/execute.js';
import type { RunnerError } from '../../process/runner-message.js';

type Refusal = Pick<RunnerError, 'message' | 'frames'>;

const maxSuspects = 5;
const signs = /ParseError|CompileError|Parse error|syntax error|Fatal error|Unclosed '|Unmatched '/;
const fatal = /(?:Parse|Fatal) error: +(.*) in (\/.*) on line (\d+)/;
/** PHP finds these only when it links a class, so the linter does not. */
const linking =
  /must be compatible with|abstract methods? and must|cannot (extend|override) final|^Access level to/;

/**
 * What PHP refuses to compile, among the files that a failure names. Each PHPUnit words this otherwise, and a
 * framework may turn it into a response, so the linter decides.
 */
export async function compileError(
  php: string,
  root: string,
  text: string,
  file: string,
): Promise<Refusal | undefined> {
  if (!signs.test(text)) return undefined;
  if (linking.test(fatal.exec(text)?.[1] ?? '')) return parseFatalError(text);
  const named = text
    .split(`${root}/`)
    .slice(1)
    .flatMap((rest) => /^[^\n:]*?\.php/.exec(rest)?.[0] ?? []);
  const suspects = [...new Set(named.filter((path) => !/(^|\/)vendor\//.test(path)))].slice(0, maxSuspects);
  for (const suspect of new Set([...suspects.map((path) => `${root}/${path}`), file])) {
    const refusal = parseFatalError((await execute(php, ['-d', 'display_errors=1', '-l', suspect])).output);
    if (refusal) return refusal;
  }
  return undefined;
}

function parseFatalError(output: string): Refusal | undefined {
  const [, message, file, line] = fatal.exec(output) ?? [];
  return file
    ? { message: `${file}:${line}: ${message}`, frames: [{ file, line: Number(line) }] }
    : undefined;
}
