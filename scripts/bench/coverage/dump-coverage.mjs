import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { afterAll } from 'vitest';

afterAll(() => {
  mkdirSync('.nyc_output', { recursive: true });
  writeFileSync(`.nyc_output/${randomUUID()}.json`, JSON.stringify(globalThis.__coverage__ ?? {}));
});
