// The part of `vi`, `jest`, `expect` and node:test's `mock` that Ghost's own tests use, for a worker, which has no framework.

type Implementation = (this: unknown, ...given: unknown[]) => unknown;

/** What the present evaluation has replaced. */
const replaced: (() => void)[] = [];
/** The lists in which `vi.fn()` and `jest.fn()` keep their calls. */
const callLists = new WeakSet<object>();

export function restoreMocks(): void {
  for (const restore of replaced.splice(0).reverse()) restore();
}

/** A test may compare these with `expect`'s matchers. */
export function isCallList(value: unknown): boolean {
  return Array.isArray(value) && callLists.has(value);
}

function createMock(first?: Implementation) {
  let implementation = first;
  const calls: unknown[][] = [];
  callLists.add(calls);
  function mocked(this: unknown, ...given: unknown[]): unknown {
    calls.push(given);
    return implementation?.apply(this, given);
  }
  function mockImplementation(next: Implementation) {
    implementation = next;
    return mocked;
  }
  return Object.assign(mocked, {
    mock: { calls },
    mockImplementation,
    mockReturnValue: (value: unknown) => mockImplementation(() => value),
    mockResolvedValue: (value: unknown) => mockImplementation(async () => value),
    mockRejectedValue: (error: unknown) => mockImplementation(() => Promise.reject(error)),
    mockReturnThis: () =>
      mockImplementation(function () {
        return this;
      }),
  });
}

function createNodeMock(implementation?: Implementation) {
  const calls: { arguments: unknown[] }[] = [];
  function mocked(this: unknown, ...given: unknown[]): unknown {
    calls.push({ arguments: given });
    return implementation?.apply(this, given);
  }
  return Object.assign(mocked, { mock: { calls, callCount: () => calls.length } });
}

function replace<T>(owner: object, name: string, value: T): T {
  const own = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, {
    value,
    configurable: true,
    writable: true,
    enumerable: own?.enumerable,
  });
  replaced.push(() => (own ? Object.defineProperty(owner, name, own) : Reflect.deleteProperty(owner, name)));
  return value;
}

function stopClock(moment: Date | number = Date.now()): void {
  const now = () => Number(moment);
  const stopped = new Proxy(Date, {
    construct: (real, parts, target) => Reflect.construct(real, parts.length > 0 ? parts : [now()], target),
    get: (real, name) => (name === 'now' ? now : Reflect.get(real, name)),
  });
  replace(globalThis, 'Date', stopped);
}

const useFakeTimers = (options?: { now?: Date | number }) => stopClock(options?.now);

const jest = {
  fn: createMock,
  spyOn: (owner: object, name: string) => replace(owner, name, createMock(Reflect.get(owner, name))),
  useFakeTimers,
  setSystemTime: stopClock,
};

const mock = {
  fn: createNodeMock,
  method: (owner: object, name: string, implementation: Implementation = Reflect.get(owner, name)) =>
    replace(owner, name, createNodeMock(implementation)),
  timers: { enable: useFakeTimers },
};

/** `isEqual` compares as the test's framework would. */
function createMatchers(isEqual: (actual: unknown, wanted: unknown) => boolean) {
  const matching = (asymmetricMatch: (value: unknown) => boolean) => ({ asymmetricMatch });
  return {
    anything: () => matching((value) => value !== null && value !== undefined),
    any: (type: new () => unknown) =>
      matching((value) => typeof value === type.name.toLowerCase() || value instanceof type),
    objectContaining: (fields: object) =>
      matching((value) =>
        Object.entries(fields).every(([name, wanted]) => isEqual(Reflect.get(Object(value), name), wanted)),
      ),
  };
}

/** The names that this code uses, with their values. */
export function listMockNames(
  code: string,
  isEqual: Parameters<typeof createMatchers>[0],
): [string, unknown][] {
  const used = new Set(code.match(/(?<![\w$.])(?:vi|jest|mock|expect)(?=\s*\.)/g));
  if (used.size === 0) return [];
  return Object.entries({ vi: jest, jest, mock, expect: createMatchers(isEqual) }).filter(([name]) =>
    used.has(name),
  );
}
