// The edited project on the disk: its files, its git repository and its tests.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { save } from '../../daemon.js';
import { scratchFolder, writeFiles } from '../../installed.js';
import { type EditedFunction, type Expectation, firstFunctions } from './code.js';
import { sentinel } from './ghost.js';
import { type ProjectLanguage, readExpectations, writePersonsTests, writeSources } from './languages.js';

const ignored = '.venv\nnode_modules\n__pycache__\nghost.toml\n';

const gitVariables = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

export class EditedProject {
  readonly root = scratchFolder('editing');
  private saves = 0;

  private constructor(
    /** The `ghost` to run. */
    readonly command: string,
    readonly language: ProjectLanguage,
  ) {}

  /** With Ghost's tests, all committed, and a second branch. */
  static async create(command: string, language: ProjectLanguage): Promise<EditedProject> {
    const project = new EditedProject(command, language);
    const sources = writeSources(language, firstFunctions);
    writeFiles(project.root, {
      '.gitignore': ignored,
      ...language.settings,
      ...sources,
      ...writePersonsTests(language),
      [language.sourcePath(sentinel)]: language.writeFunction(sentinel, ['return n']).join('\n'),
    });
    project.configure({ writesTests: true });
    language.install(project.root);
    project.git('init', '--initial-branch', 'main');
    project.commit();
    await project.runGhost('generate', ...Object.keys(sources));
    project.commit();
    project.git('branch', 'feature');
    return project;
  }

  configure({ writesTests }: { writesTests: boolean }): void {
    const settings = `[watcher]\ndebounce_seconds = 0\nwrite_tests = ${writesTests}\n\n[notify]\ndesktop = false\n`;
    writeFiles(this.root, { 'ghost.toml': settings });
  }

  copy(): EditedProject {
    const copy = new EditedProject(this.command, this.language);
    cpSync(this.root, copy.root, { recursive: true, verbatimSymlinks: true });
    return copy;
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  async runGhost(...args: string[]): Promise<void> {
    await execa(this.command, args, { cwd: this.root });
  }

  git(...args: string[]): string {
    const env = { ...process.env, ...gitVariables };
    return execFileSync('git', args, { cwd: this.root, env, encoding: 'utf8', stdio: 'pipe' });
  }

  commit(): void {
    this.git('add', '--all');
    this.git('commit', '--allow-empty', '--message', 'Save');
  }

  /** Throws away all that is not committed, Ghost's new tests included. */
  discard(): void {
    if (this.git('status', '--porcelain') === '') return;
    this.git('reset', '--hard');
    this.git('clean', '--force');
  }

  /** Saves the modules that differ, every third time by renaming as some editors do. */
  save(functions: EditedFunction[]): void {
    for (const [path, text] of Object.entries(writeSources(this.language, functions)))
      if (this.read(path) !== text) save(this.root, path, text, { renames: ++this.saves % 3 === 0 });
  }

  listAlteredFiles(functions: EditedFunction[]): string[] {
    const files = { ...writeSources(this.language, functions), ...writePersonsTests(this.language) };
    return Object.keys(files).filter((path) => this.read(path) !== files[path]);
  }

  readTests(): Expectation[] {
    const names = readdirSync(join(this.root, 'tests')).filter((name) => /\.(py|ts)$/.test(name));
    return names.flatMap((name) => readExpectations(this.language, this.read(`tests/${name}`)));
  }

  readCommittedTests(): Expectation[] {
    return readExpectations(this.language, this.git('grep', '-h', '', 'HEAD', '--', 'tests'));
  }

  private read(path: string): string {
    return readFileSync(join(this.root, path), 'utf8');
  }
}
