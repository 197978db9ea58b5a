import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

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

const venv = fileURLToPath(new URL('../../.cache/venv', import.meta.url));
process.env.VIRTUAL_ENV = venv;
process.env.PATH = [join(venv, 'bin'), process.env.PATH].join(delimiter);
