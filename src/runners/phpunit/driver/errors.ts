// Explains a PHP failure: a file that does not compile, or something that the machine lacks.

import { execute } from '../../driver/execute.js';
import type { ErrorSummary } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { PhpunitDetails } from './arguments.js';

const maxSuspects = 5;
const signs = /ParseError|CompileError|Parse error|syntax error|Fatal error|Unclosed '|Unmatched '/;
const fatal = /(?:Parse|Fatal) error: +(.*) in (\/.*) on line (\d+)/;
/** PHP finds these only when it links a class, so the linter does not. */
const linking =
  /must be compatible with|abstract methods? and must|cannot (extend|override) final|^Access level to/;

const install = 'Run `composer install`.';
const inConfig = 'in phpunit.xml, as `<env name="…" value="…"/>`';

/**
 * What PHP refuses to compile, among the files that a failure names. Each PHPUnit words this otherwise, and a
 * framework may turn it into a response, so the linter decides.
 */
export async function findCompileError(
  php: string,
  root: string,
  text: string,
  file: string,
): Promise<ErrorSummary | undefined> {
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

function parseFatalError(output: string): ErrorSummary | undefined {
  const [, message, file, line] = fatal.exec(output) ?? [];
  if (!file) return undefined;
  return { message: `${file}:${line}: ${message}`, frames: [{ file, line: Number(line) }] };
}

/** Laravel turns an exception into a response, so these are also looked for in what a failed assertion says. */
export function findRemedy(
  { type, message, assertion }: RunnerError,
  { hasDotenv, ownNamespaces }: PhpunitDetails,
): string | undefined {
  const text = `${type}: ${message}`;
  if (assertion && !/^Expected (response )?status code/.test(message)) return undefined;
  const hidden = hasDotenv ? 'The sandbox may show a stand-in for .env: see `ghost allow env`. ' : '';
  if (/MissingAppKeyException|No application encryption key|The MAC is invalid/.test(text))
    return `The tests need the application's key.\n${hidden}Set APP_KEY ${inConfig}.`;
  if (
    /SQLSTATE\[(HY000\] \[(2002|1045|1049|14)|08006)\]|Database (\(|file at path ).* does not exist/.test(
      text,
    )
  )
    return `The tests need a database that cannot be reached: the sandbox hides the services of this machine.\n${hidden}Set DB_CONNECTION to sqlite and DB_DATABASE to :memory: ${inConfig}, or run \`ghost doctor\` for other ways.`;
  if (/could not find driver|requires the ".*" extension/.test(text))
    return 'PHP lacks an extension that the tests need.\nInstall it: `composer check-platform-reqs` names it.';
  if (/Dotenv\\Exception\\|Unable to read (any of )?the .*environment file/.test(text))
    return `The tests need variables from .env, which the sandbox may withhold.\n${hidden}Set them ${inConfig}.`;
  if (
    /(Cannot open (file|bootstrap script)|Failed (to open|opening)|require(_once)?\().*\bautoload\.php/i.test(
      text,
    )
  )
    return `The project's packages are not installed, and Ghost runs offline.\n${install}`;
  const missing = /(?:Class|Interface|Trait) ["'](\w+\\[\w\\]+)["'] not found/.exec(message)?.[1];
  const isForeign =
    missing &&
    ownNamespaces.length > 0 &&
    ![...ownNamespaces, 'Tests\\'].some((own) => missing.startsWith(own));
  return isForeign ? `No installed package has the class ${missing}.\n${install}` : undefined;
}
