// Writes the fakes of one call, and keeps track of what a test can ask them afterwards.
import type { FakeMethod, Statements, Surroundings, WrittenFake } from '../../contracts/fakes.js';
import type { Placement } from '../../contracts/test-syntax.js';
import type { Value, Values } from '../../contracts/values.js';

/** One method of a fake. */
export interface WrittenMock extends FakeMethod {
  /** Such as `repo.remove`. */
  expression: string;
}

/** What the writer of the whole call does for this one. */
interface CallParts {
  add(statements: Statements): void;
  takeName(wanted: string): string;
  hoist(value: Value): Value;
}

type Fake = Value & { kind: 'instance' };

export function isFake(value: Value | undefined): value is Fake & { maker: { fake: object } } {
  return value?.kind === 'instance' && value.maker.fake !== undefined;
}

export class FakesWriter {
  readonly mocks: WrittenMock[] = [];
  /** The fields of fakes that the code assigns to. */
  readonly fields: string[] = [];
  private depth = 0;

  constructor(
    private readonly values: Values,
    private readonly placement: Placement,
    private readonly call: CallParts,
  ) {}

  /** A reply that is missing or spoilt becomes an empty one, so that the transport is faked whatever the input. */
  writeSurroundings({ transport, pins }: Surroundings, reply: Value | undefined): void {
    for (const pin of pins) this.call.add(pin);
    if (!transport) return;
    const [status, body] = reply?.kind === 'map' ? reply.entries.map(([, value]) => value) : [];
    const written = {
      status: status?.kind === 'number' ? status.value : 200,
      body: body ? this.values.write(body) : '{}',
    };
    this.call.add(this.values.fakes.writeTransport(transport, written, this.placement.dialect));
  }

  /** Gives the expression for it. */
  write(fake: Fake): string {
    const { fakes } = this.values;
    const { dialect } = this.placement;
    this.depth++;
    const written = this.writeMembers(fake);
    this.depth--;
    const inline = fakes.writeInline(written);
    const expression = inline?.reference ?? this.call.takeName(fake.maker.reference);
    if (inline) this.call.add({ imports: inline.imports, setup: [] });
    else {
      this.call.add(fakes.writeFake(written, expression, dialect));
      this.watch(written, expression);
    }
    return this.depth === 0 ? fakes.writeArgument(expression, dialect) : expression;
  }

  private writeMembers({
    maker: { fake: form = { methods: {}, changed: [] } },
    arguments: given,
  }: Fake): WrittenFake {
    const members = given.map(({ name, value }) => {
      if (isFake(value) && !Object.hasOwn(form.methods, name))
        return { name, value: this.writeMembers(value) };
      return { name, value: value && this.values.write(this.call.hoist(value)) };
    });
    return { form, members };
  }

  private watch({ form, members }: WrittenFake, owner: string): void {
    if (form.isIgnored) return;
    for (const { name, value } of members) {
      const expression = this.values.fakes.writeMember(owner, name);
      const method = Object.hasOwn(form.methods, name) ? form.methods[name] : undefined;
      if (method) this.mocks.push({ ...method, expression });
      else if (typeof value === 'object') this.watch(value, expression);
      else if (form.changed.includes(name)) this.fields.push(expression);
    }
  }
}
