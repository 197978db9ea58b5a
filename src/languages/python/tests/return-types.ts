// Adds `-> None` to each test that has no return type.
import { applySplices, insertion } from '../../common/tests/splice.js';
import { isTestClass, isTestFunction } from './test-function.js';
import { listBodyStatements, parse, skipDecorators, syntaxError } from './tree.js';

export function withReturnTypes(text: string): string {
  if (syntaxError(text)) return text;
  const splices = parse(text)
    .children.flatMap((statement) => (isTestClass(statement) ? listBodyStatements(statement) : [statement]))
    .filter(isTestFunction)
    .map(skipDecorators)
    .filter((test) => !test.field('return_type'))
    .flatMap((test) => test.field('parameters') ?? [])
    .map((parameters) => insertion(parameters.end, ' -> None'));
  return applySplices(text, splices);
}
