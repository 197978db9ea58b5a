// Pins what a Python test reads: with `monkeypatch` or `unittest.mock`, and with what Django and the project bring.

import type { Import } from '../../../contracts/cases.js';
import { pinNote, type Read } from '../../../contracts/reads.js';
import type { Dialect, PinContext, TestCode } from '../../../contracts/test-syntax.js';
import { collectIdentifiers, freshName } from '../../common/tests/names.js';
import { applySplices } from '../../common/tests/splice.js';
import { moduleImport } from './imports.js';
import { quote } from './literals.js';
import { moduleSyntax } from './module-syntax.js';
import {
  mockImport,
  type Patch,
  withContextManagers,
  withImports,
  withMonkeypatch,
  withPatches,
} from './patch.js';
import { isFunction, withPrologue } from './test-function.js';
import { listBodyStatements, parse } from './tree.js';
import { dedentNode, indented, replacing } from './write-code.js';

export const someId = '12345678-1234-4234-8234-123456789abc';
const overrideSettings: Import = {
  module: 'django.test',
  name: 'override_settings',
  local: 'override_settings',
};
/** `datetime.now`, or `datetime.date.today` where the code has imported the module. */
const datetimeMethod = /^(datetime\.)?(datetime|date)\.(now|utcnow|today)$/;
/** `monkeypatch.setenv(…)`, `os.environ.pop(…)` and `clock.now.return_value = …` */
const pinStatement =
  /^(monkeypatch\.|os\.environ\.pop\(|clock\w*( = mock\.|\..*\.(return_value|side_effect) = ))/;
const pinManager = /^with \(?\s*(mock\.patch|override_settings|freeze_time)\b/;

export function withPins(test: TestCode, reads: Read[], context: PinContext): TestCode | undefined {
  const ofKind = (...kinds: Read['kind'][]) => reads.filter(({ kind }) => kinds.includes(kind));
  if (ofKind('zone', 'locale').length > 0) return undefined;
  const patches = ofKind('chance', 'id', 'constant').map(toPatch);
  const settings = ofKind('setting');
  if (!patches.every((patch) => patch !== undefined) || settings.some(({ value }) => !value))
    return undefined;

  let pinned = withVariables(test, ofKind('variable'), context.dialect);
  pinned = withPatches(pinned, distinct(patches), context.dialect);
  if (settings.length > 0) {
    const given = settings.map(({ name, value }) => `${name}=${value}`).join(', ');
    pinned = withImports(withContextManagers(pinned, [`override_settings(${given})`]), [overrideSettings]);
  }
  const whole = withClock(pinned, ofKind('clock'), context);
  return whole && withPrologue(whole, `# ${pinNote}`);
}

export function withoutPins(test: TestCode): TestCode {
  const definition = test.code.includes(pinNote) && parse(test.code).children.findLast(isFunction);
  if (!definition) return test;
  const outer = listBodyStatements(definition);
  let own = outer.filter(({ text }) => !pinStatement.test(text));
  while (own[0] && own.length === 1 && pinManager.test(own[0].text))
    own = listBodyStatements(own[0]).filter(({ text }) => !pinStatement.test(text));
  const [first] = outer;
  if (!first || own.length === 0) return test;
  const body = indented(own.map((statement) => dedentNode(statement)).join('\n')).trimStart();
  const code = applySplices(test.code, [replacing({ start: first.start, end: definition.end }, body)]);
  return { ...test, code: code.replace(/(, )?\bmonkeypatch(?=\):)/, '') };
}

function distinct(patches: Patch[]): Patch[] {
  return [...new Map(patches.map((patch) => [patch.target, patch])).values()];
}

function toPatch({ kind, name, target, value }: Read): Patch | undefined {
  if (!target) return undefined;
  if (kind === 'constant') return value === undefined ? undefined : { target, value };
  if (/^uuid\.uuid[147]$/.test(name))
    return { target, value: `lambda: uuid.UUID("${someId}")`, imports: [moduleImport('uuid')] };
  const method = /^random\.([a-z]\w+)$/.exec(name)?.[1];
  if (method) return { target, value: `random.Random(0).${method}`, imports: [moduleImport('random')] };
  // All of `secrets` draws on this one function.
  if (!/^secrets\.|^random\.SystemRandom$|^django\.utils\.crypto\./.test(name)) return undefined;
  return {
    target: 'random._urandom',
    value: 'random.Random(0).randbytes',
    imports: [moduleImport('random')],
  };
}

function withVariables(test: TestCode, variables: Read[], { framework }: Dialect): TestCode {
  if (variables.length === 0) return test;
  if (framework !== 'unittest') {
    const calls = variables.map(({ name, value }) =>
      value === undefined
        ? `delenv(${quote(name)}, raising=False)`
        : `setenv(${quote(name)}, ${quote(value)})`,
    );
    return withMonkeypatch(test, calls);
  }
  const entries = variables.flatMap(({ name, value }) =>
    value === undefined ? [] : `${quote(name)}: ${quote(value)}`,
  );
  const unset = variables.filter(({ value }) => value === undefined);
  const removals = unset.map(({ name }) => `os.environ.pop(${quote(name)}, None)`).join('\n');
  const manager = `mock.patch.dict(os.environ${entries.length > 0 ? `, {${entries.join(', ')}}` : ''})`;
  const body = removals ? withPrologue(test, removals) : test;
  return withImports(withContextManagers(body, [manager]), [mockImport, moduleImport('os')]);
}

function withClock(
  test: TestCode,
  reads: Read[],
  { moment, packages, dialect }: PinContext,
): TestCode | undefined {
  if (reads.length === 0) return test;
  const [year, month, day, hour] = [
    moment.getFullYear(),
    moment.getMonth() + 1,
    moment.getDate(),
    moment.getHours(),
  ];
  if (packages.has('freezegun')) {
    const text = new Date(Date.UTC(year, month - 1, day, hour)).toISOString().slice(0, 16).replace('T', ' ');
    const freezeTime = { module: 'freezegun', name: 'freeze_time', local: 'freeze_time' };
    return withImports(withContextManagers(test, [`freeze_time("${text}")`]), [freezeTime]);
  }

  // Another test of the file may import the class, or the module, as `datetime`.
  const dt: Import = { module: 'datetime', local: 'dt' };
  const utc = [moment.getUTCFullYear(), moment.getUTCMonth() + 1, moment.getUTCDate(), moment.getUTCHours()];
  const aware = `dt.datetime(${utc.join(', ')}, tzinfo=dt.timezone.utc)`;
  const statements: string[] = [];
  const patches: Patch[] = [];
  const taken = collectIdentifiers(test.code);
  for (const { name, target, value } of reads) {
    if (!target) return undefined;
    const [, ofModule, owner, method] = datetimeMethod.exec(name) ?? [];
    if (name === 'time.time') patches.push({ target, value: `lambda: ${moment.getTime() / 1000}.0` });
    else if (name === 'time.time_ns')
      patches.push({ target, value: `lambda: ${moment.getTime() / 1000} * 10**9` });
    else if (name.startsWith('django.utils.timezone.')) {
      const now = name.endsWith('.now') ? target : 'django.utils.timezone.now';
      patches.push({ target: now, value: `lambda: ${aware}`, imports: [dt] });
    } else if (method) {
      // A built-in class takes no patch, so the code gets a mock that passes all else on to it.
      let clock = patches.find((patch) => patch.target === target)?.value;
      if (!clock) {
        clock = freshName('clock', taken, moduleSyntax.numbered);
        taken.add(clock);
        statements.push(`${clock} = mock.Mock(wraps=${ofModule ? 'dt' : `dt.${owner}`})`);
        patches.push({ target, value: clock, imports: [dt, mockImport] });
      }
      const naive =
        owner === 'date'
          ? `dt.date(${year}, ${month}, ${day})`
          : `dt.datetime(${year}, ${month}, ${day}, ${hour})`;
      const fake = `${clock}.${ofModule ? `${owner}.` : ''}${method}`;
      if (value === 'zoned') statements.push(`${fake}.side_effect = ${aware}.astimezone`);
      else statements.push(`${fake}.return_value = ${value ? aware : naive}`);
    } else return undefined;
  }
  const patched = withPatches(test, distinct(patches), dialect);
  return statements.length > 0 ? withPrologue(patched, statements.join('\n')) : patched;
}
