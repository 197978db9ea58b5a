// Tells Node from Bun and Deno.

interface Bun {
  deepEquals(a: unknown, b: unknown): boolean;
  Transpiler: new (options: {
    loader: string;
    deadCodeElimination: boolean;
  }) => {
    transformSync(code: string): string;
  };
}

interface Deno {
  exit(code?: number): never;
}

/** The runtime that this worker is on, where that is not Node. */
export const { Bun: bun, Deno: deno } = globalThis as { Bun?: Bun; Deno?: Deno };

export const isNode = !bun && !deno;
