import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

// A developer's own keys, endpoints and desktop must never be reached from a test.
for (const name of Object.keys(process.env)) {
  if (
    /^(GHOST_|GROQ_|OPENAI_|ANTHROPIC_|OPENROUTER_|OLLAMA_|LM_STUDIO_|DBUS_|WSL_|CONDA_|DISPLAY$)/.test(name)
  ) {
    delete process.env[name];
  }
}

// Deleting it is not enough: notify-send would look for the bus in its usual place.
process.env.DBUS_SESSION_BUS_ADDRESS = 'disabled:';

// Nor may a test read or change what the developer has allowed with `ghost allow`.
process.env.XDG_CONFIG_HOME = mkdtempSync(join(tmpdir(), 'ghost-test-config-'));
const configFolder = process.env.XDG_CONFIG_HOME;
afterAll(() => rmSync(configFolder, { recursive: true, force: true }));

const venv = fileURLToPath(new URL('../../.cache/venv', import.meta.url));
process.env.VIRTUAL_ENV = venv;
process.env.PATH = [join(venv, 'bin'), process.env.PATH].join(delimiter);
