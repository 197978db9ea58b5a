// How a case gets a folder of its own.

/** In a test, pytest's fixture or `forUnittest` stands for `create`. */
export const temporaryFolder = {
  imports: [
    { module: 'tempfile', local: 'tempfile' },
    { module: 'pathlib', name: 'Path', local: 'Path' },
  ],
  name: 'tmp_path',
  create: 'tmp_path = Path(tempfile.mkdtemp())',
  forUnittest: [
    'folder = tempfile.TemporaryDirectory()',
    'self.addCleanup(folder.cleanup)',
    'tmp_path = Path(folder.name)',
  ],
};
