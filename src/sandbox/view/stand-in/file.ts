// Writes the env file that tests see in place of a private one: the same names, and no secret.
import { type Assignment, parseDotenv } from '../../../project/dotenv.js';
import { mayHoldSecret } from './harmless.js';
import { findShape, isLocalUrl, makeStandIn, type StandInOptions } from './value.js';

/** Values that anyone with a clone has. */
export interface SharedValues {
  /** From `.env.test`. */
  test: Record<string, string>;
  /** From `.env.example`. */
  example: Record<string, string>;
}

/** What an example says where the person has to fill something in, such as `<token>` or `your-key-here`. */
const placeholder = /^<.*>$|^your\b|^your_|change.?(me|this)|replace.?me|x{5}|\.\.\.|^(todo|tbd|-+|\*+)$/i;

/** Comments are left out, since people keep old keys in them. */
export function writeStandIn(text: string, shared: SharedValues, salt = ''): string {
  const assignments = parseDotenv(text).filter((assignment) => !isLineOfKey(assignment));
  const context: StandInOptions = {
    salt,
    chosen: new Map(),
    names: new Set(assignments.map(({ name }) => name)),
  };
  const values = new Map<Assignment, string>();
  // Secrets go first, so that one which is repeated under a harmless name is known by then.
  const isSecret = ({ name }: Assignment) => mayHoldSecret(name);
  for (const assignment of assignments.filter(isSecret)) {
    const value = chooseValue(assignment, shared, context);
    if (isDistinctive(assignment.value)) context.chosen.set(assignment.value, value);
    values.set(assignment, value);
  }
  const lines = assignments.map((assignment) => {
    const value = values.get(assignment) ?? chooseValue(assignment, shared, context);
    return `${assignment.head}${spellValue(text, assignment, value)}\n`;
  });
  return lines.join('');
}

/** The text with new values for some of its variables. */
export function replaceValues(text: string, values: Record<string, string | undefined>): string {
  return parseDotenv(text).reduceRight((edited, assignment) => {
    const value = Object.hasOwn(values, assignment.name) ? values[assignment.name] : undefined;
    if (value === undefined) return edited;
    return (
      edited.slice(0, assignment.start) + spellValue(text, assignment, value) + edited.slice(assignment.end)
    );
  }, text);
}

function chooseValue(
  { name, value: real }: Assignment,
  shared: SharedValues,
  context: StandInOptions,
): string {
  const madeUp = makeStandIn(name, real, context);
  const test = shared.test[name];
  const example = shared.example[name];
  if (madeUp === real || test === real || example === real) return real;
  // This machine's own port and database matter more than those of an example.
  if (isLocalUrl(real)) return madeUp;
  if (test) return test;
  const shape = findShape(real);
  const fits = example && !placeholder.test(example) && (shape === 'text' || findShape(example) === shape);
  return fits ? example : madeUp;
}

/** A password such as `postgres` is also the name of a user or a database, which must stay. */
function isDistinctive(value: string): boolean {
  return value.length >= 6 && !/^[a-z]{1,12}$/.test(value);
}

/** The last line of a key that stands without quotes looks like `Xy12ab==`. */
function isLineOfKey({ name, value }: Assignment): boolean {
  return /^=?$/.test(value) && /[a-z]/.test(name) && /[A-Z]/.test(name) && !name.includes('_');
}

/** In the quotes that the real value has, since loaders differ in what they expand and unescape. */
function spellValue(text: string, { start, end, value: real }: Assignment, value: string): string {
  const written = text.slice(start, end);
  if (value === real) return written;
  const isQuoted = written !== real;
  if (!isQuoted && !/[\s#]|^["'`]/.test(value)) return value;
  const quote = isQuoted ? written.charAt(0) : "'";
  if (quote !== '"' && !value.includes(quote)) return quote + value + quote;
  const escaped = value.replace(/["\\]/g, '\\$&');
  return `"${written.includes('\n') ? escaped : escaped.replaceAll('\n', '\\n')}"`;
}
