// Reads PHPUnit's log in the TeamCity format.
import type { RunnerError } from '../../process/runner-message.js';

export interface LoggedTest {
  /** The method, or nothing for the class itself. A data set is reported under its method. */
  name: string;
  /** With the data set. */
  title: string;
  status: 'passed' | 'failed' | 'skipped';
  error?: RunnerError;
}

export interface Strictness {
  risky?: boolean;
  warnings?: boolean;
}

/** The type of a failure that only a strict configuration makes one. */
export const rejection = 'PHPUnit\\Framework\\Warning';

/** As in `php_qn:///shop/CartTest.php::\Shop\CartTest`. The suite of a data provider also has its method. */
const classHint = /^php_qn:\/\/(.*)::\\[^:]*$/;
const escapes: Record<string, string> = { n: '\n', r: '\r' };
/** PHPUnit logs a risky test as a failed one, although it passes. */
const risky =
  /^(This test (did not perform|printed|does not (have|define)|executed code|is (annotated|not expected))|(Test code or tested code|Global state|--- (Global|Static))|Test (code )?.*did not (remove|close))/;
/** The risks that come from the test as it is written, and never from how Ghost runs it. */
const untidy = /^(This test printed|Test code or tested code (printed|did not))/;
/** PHPUnit 9 prints it after the mark of a warning, and logs nothing. */
const deprecated = /^(?:W(?: +\d+ \/ \d+ \( *\d+%\))?)?(.*\bdeprecated and will .* in PHPUnit 10\b.*)/;
/** PHPUnit 9 throws PHP's own warnings, and gives them no class. */
const warning =
  /^(Undefined |Attempt to |Trying to access|Array to string conversion|Implicit conversion|\w+\(\): )/;

/** A test that expects an exception catches its own misspelt name too, and then fails as an assertion. */
const caught =
  /^Failed asserting that exception of type "Error" matches .*?Message was: "((?:Class .* not found|Call to undefined |Undefined constant ).*?)" at\n(.*)/s;

/** Follows the log of one PHPUnit process. Versions 9 to 12 agree on it, but for where a test starts. */
export class Log {
  /** How many tests PHPUnit meant to run. */
  expected: number | undefined;
  /** How many of those only stand for a warning of PHPUnit 9's. */
  warnings = 0;
  readonly finished: LoggedTest[] = [];
  current: LoggedTest | undefined;
  /** The file of the class whose tests are running. They may be written in a parent's. */
  classFile = '';

  /** `strict` says what the project's own command fails on, beside failures. */
  constructor(
    private readonly onStart: (name: string) => void,
    private readonly strict: Strictness = {},
    private readonly onEnd?: (test: LoggedTest) => void,
  ) {}

  read(line: string): void {
    const [, event, rest = ''] = /##teamcity\[(\w+)(.*)/s.exec(line) ?? [];
    const fields = parseFields(rest);
    const { name = '', message = '', locationHint = '' } = fields;
    const deprecation = !event && this.strict.warnings && deprecated.exec(line)?.[1];
    if (deprecation && this.current) this.reject(this.current, deprecation);
    else if (event === 'testCount') this.expected = Number(fields.count);
    else if (event === 'testSuiteStarted')
      this.classFile = classHint.exec(locationHint)?.[1] ?? this.classFile;
    else if (event === 'testFinished' || event === 'testSuiteFinished') this.finish();
    else if (event === 'testStarted' && locationHint.includes('\\WarningTestCase::')) this.warnings++;
    else if (event === 'testStarted') this.open(name);
    else if (event === 'testIgnored' && this.open(name).status === 'passed')
      this.open(name).status = 'skipped';
    else if (event === 'testFailed' && this.strict.risky && untidy.test(message))
      this.reject(this.open(name), message);
    else if (event === 'testFailed' && !risky.test(message)) {
      const test = this.open(name);
      test.status = 'failed';
      test.error ??= toError(fields, test);
    }
  }

  /** From version 10, a test that ends in `setUp` is never started or finished. */
  private open(title: string): LoggedTest {
    if (this.current?.title === title) return this.current;
    this.finish();
    // The class itself fails in `setUpBeforeClass`, and a data provider's error has no test either.
    const name = /^(\w+\\|Error$|[A-Z]\w*Test$)/.test(title) ? '' : title.replace(/ .*/s, '');
    this.current = { name, title, status: 'passed' };
    this.onStart(name);
    return this.current;
  }

  private reject(test: LoggedTest, message: string): void {
    test.status = 'failed';
    test.error ??= { assertion: false, type: rejection, message, frames: [] };
  }

  private finish(): void {
    if (!this.current) return;
    this.finished.push(this.current);
    this.onEnd?.(this.current);
    this.current = undefined;
  }
}

function parseFields(text: string): Record<string, string | undefined> {
  const fields = Array.from(text.matchAll(/ (\w+)='([^'|]*(?:\|.[^'|]*)*)'/gs), ([, key, value = '']) => [
    key,
    value.replace(/\|(.)/gs, (_, mark) => escapes[mark] ?? mark),
  ]);
  return Object.fromEntries(fields);
}

function toError(fields: Record<string, string | undefined>, { name, title }: LoggedTest): RunnerError {
  const { expected, actual } = fields;
  const [, mistake, where] = caught.exec(fields.message ?? '') ?? [];
  const message = mistake ? `Error: ${mistake}` : (fields.message ?? '');
  const details = where ?? fields.details ?? '';
  const [, type, said = message] =
    /^(\w+(?:\\\w+)+|\w*(?:Error|Exception))(?: ?: |$)(.*)/s.exec(message) ?? [];
  const compared =
    expected !== undefined && !said.includes(expected) ? `\nExpected: ${expected}\nActual: ${actual}` : '';
  return {
    assertion: type ? type.startsWith('Mockery\\') : !warning.test(message),
    type,
    message: `${said}${compared}${name && title !== name ? `\n(${title.slice(name.length + 1)})` : ''}`,
    frames: Array.from(details.matchAll(/^ ?(\/.*):(\d+)$/gm), ([, file = '', line]) => ({
      file,
      line: Number(line),
    })),
  };
}
