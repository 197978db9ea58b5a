// Numbers for the paths and functions in the test map, where each of them stands thousands of times.

export class Names {
  private readonly numbers: Map<string, number>;

  constructor(readonly all: string[] = []) {
    this.numbers = new Map(all.map((name, at) => [name, at]));
  }

  find(name: string): number | undefined {
    return this.numbers.get(name);
  }

  add(name: string): number {
    const known = this.numbers.get(name);
    if (known !== undefined) return known;
    this.numbers.set(name, this.all.length);
    return this.all.push(name) - 1;
  }
}

/** Stands for any function of any file, or with a file for any of its own. */
export const anyFunction = '*';

export function nameFunction(file: string, name: string): string {
  return `${file}\0${name}`;
}
