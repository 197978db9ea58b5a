import type { Import } from '../../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { guardrails } from '../../../common/tests/guardrails/guardrails.js';
import type { Node } from '../node.js';
import { syntaxError } from '../parse.js';
import { importPath } from '../paths.js';
import { isBinding, isParameter, variablesIn } from '../scope.js';
import { isTestFunction, parseWhole } from '../test-function.js';
import { argumentsOf, bodyOf, nameOf, parametersOf } from '../tree.js';
import { effectViolation } from './effects.js';
import { type Mention, mentionsIn, type Replacement, replacementsIn } from './mentions.js';
import { subjectViolation } from './subject.js';

export function violation(test: TestCode, subject: Subject): string | undefined {
  const { root, definition } = parseWhole(test);
  if (!definition || syntaxError(root.source) || !isTestFunction(definition)) return guardrails.unparsed();
  const mentions = mentionsIn(root, test.imports);
  const replacements = replacementsIn(root, test.imports);
  // The project may itself be `requests`.
  const isForeign = ({ path }: Mention) => path.split('.')[0] !== subject.placement.module.split('.')[0];
  return (
    skipping(mentions, replacements) ??
    snapshotting(definition, mentions) ??
    tampering(root, test.imports, replacements) ??
    effectViolation(root, test.imports, mentions.filter(isForeign), replacements) ??
    subjectViolation(root, mentions, replacements, subject)
  );
}

const skips =
  /^(pytest\.(mark\.)?(skip\w*|xfail|importorskip|only|flaky|\?)|unittest\.(case\.)?(skip\w*|SkipTest|expectedFailure|\?)|self\.(skipTest|_outcome|\?)|_pytest|request\.(applymarker|node\.add_marker))(\.|$)/;

function skipping(mentions: Mention[], replacements: Replacement[]): string | undefined {
  const withoutRows = ({ path, node }: Mention) => {
    const rows =
      path === 'pytest.mark.parametrize' && node.parent ? argumentsOf(node.parent).positional[1] : undefined;
    return rows?.is('list', 'tuple') && rows.children.length === 0;
  };
  const found =
    mentions.find((one) => skips.test(one.path) || withoutRows(one))?.path ??
    replacements.find(({ key }) => /^__(test|unittest_\w+)__$/.test(key))?.key;
  return found && guardrails.skips(found);
}

function snapshotting(definition: Node, mentions: Mention[]): string | undefined {
  const names = [...parametersOf(definition).map((name) => name.text), ...mentions.map(({ path }) => path)];
  const found = names.find((name) =>
    /^(snapshot|\w+_regression|syrupy|inline_snapshot|snapshottest|approvaltests|self\.assertMatchSnapshot)(\.|$)/.test(
      name,
    ),
  );
  return found && guardrails.snapshot(found);
}

function tampering(root: Node, imports: Import[], replacements: Replacement[]): string | undefined {
  const api = /^(pytest|unittest|AssertionError|self)$/;
  const rebinds = (name: Node) =>
    isBinding(name) &&
    api.test(name.text) &&
    !(name.text === 'self' && isParameter(name)) &&
    !name.ancestor('import_statement');
  const equalsAll = (node: Node) => nameOf(node) === '__eq__' && bodyOf(node).at(-1)?.text === 'return True';
  const [found] = [
    ...variablesIn(root)
      .filter(rebinds)
      .map((name) => name.text),
    ...imports.filter((one) => api.test(one.local) && importPath(one) !== one.local).map((one) => one.local),
    ...replacements
      .map(({ path, key }) => path ?? key)
      .filter((path) =>
        /^(pytest|unittest|AssertionError|self\.(assert|fail)\w*|math\.isclose)(\.|$)|(^|\.)__eq__$/.test(
          path,
        ),
      ),
    ...root.descendants('function_definition').filter(equalsAll).map(nameOf),
  ];
  return found && guardrails.tampers(found);
}
