// How a case gets a folder of its own.
import type { Import } from '../../contracts/cases.js';

const imports: Import[] = [
  { module: 'tempfile', local: 'tempfile' },
  { module: 'pathlib', name: 'Path', local: 'Path' },
];

/** In a test, pytest's fixture or `forUnittest` stands for `create`. */
export const temporaryFolder = {
  imports,
  name: 'tmp_path',
  create: 'tmp_path = Path(tempfile.mkdtemp())',
  forUnittest: [
    'folder = tempfile.TemporaryDirectory()',
    'self.addCleanup(folder.cleanup)',
    'tmp_path = Path(folder.name)',
  ],
};
