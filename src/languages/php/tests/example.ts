// The test of a method or an action that a model is to imitate.
import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import type { TestForm } from '../../common/tests/form.js';
import type { PhpPlacement } from '../placement.js';
import { quoted } from '../quoted.js';

/** Tests reach an action by a request, and need not name it. */
export const isAction = ({ symbol, placement }: Subject): boolean =>
  'requests' in placement && symbol.role === 'instance';

/** Nothing where a plain call is the form. */
export function example(form: TestForm, subject: Subject): TestCode | undefined {
  const { symbol, placement } = subject;
  const { dialect } = placement;
  if (symbol.role !== 'instance') return undefined;
  const { imports, reference } = form.reach(subject);
  const variable = `$${reference.charAt(0).toLowerCase()}${reference.slice(1)}`;
  const statements = isAction(subject)
    ? writeRequest(placement, symbol.name)
    : [
        `${variable} = new ${reference}(ARGUMENTS);`,
        form.writeEquals(`${variable}->${symbol.ownName}(ARGUMENTS)`, 'EXPECTED', dialect),
      ];
  const name = form.nameFor([symbol.ownName, 'gives', 'what', 'it', 'promises'], dialect);
  return {
    name,
    code: form.writeTest(name, statements, dialect),
    imports: isAction(subject) ? [] : imports,
    support: [],
  };
}

function writeRequest({ requests }: PhpPlacement, action: string): string[] {
  const { method, path } = requests?.get(action) ?? { method: 'VERB', path: 'PATH' };
  const address = `/${path}`.replace(/\/+/g, '/').replace(/\{(\w+)[^}]*\}/g, (_, key) => key.toUpperCase());
  const data = /^(get|delete)$/i.test(method) ? '' : ', DATA';
  return [
    `$response = $this->${method.toLowerCase()}Json(${quoted(address)}${data});`,
    '$response->assertStatus(STATUS);',
    '$response->assertJson(EXPECTED);',
  ];
}
