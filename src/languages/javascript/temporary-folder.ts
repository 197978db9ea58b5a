// How a case gets a folder of its own, and how the test that holds it clears that away.
import type { Import } from '../../contracts/cases.js';

const nodeModule = (name: string): Import => ({ module: `node:${name}`, local: name });

export const temporaryFolder = {
  imports: ['fs', 'os', 'path'].map(nodeModule),
  create: "const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ghost-'));",
  remove: 'fs.rmSync(folder, { recursive: true, force: true });',
};
