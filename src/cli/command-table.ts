// Every command and flag, as data. To add a command, add an entry here and a file in commands/.

export interface CommandFlag {
  syntax: string;
  help: string;
  /** Makes the value a whole number, no smaller than this. */
  atLeast?: number;
  /** Makes it a number from 0 to 100. */
  percent?: boolean;
  /** In any letter case. The first is the default. */
  choices?: string[];
  /** Makes it a list, with one value each time that it is given. */
  repeats?: boolean;
  conflicts?: string[];
  hidden?: boolean;
}

/** The code of a command is `commands/<name>.js`, which exports `run(args, flags)`. */
export interface CommandEntry {
  name: string;
  args?: string;
  help: string;
  flags?: CommandFlag[];
}

/** Allowed before and after any command. */
export const commonFlags: CommandFlag[] = [
  { syntax: '--json', help: 'print one JSON object a line' },
  { syntax: '--no-sandbox', help: "run the project's code without the sandbox" },
];

const verbose: CommandFlag = { syntax: '-V, --verbose', help: 'also show routine skips and each step' };
const since: CommandFlag = {
  syntax: '--since <ref>',
  help: 'only what changed since this git commit or branch',
};

const toFile: CommandFlag = { syntax: '-o, --output <file>', help: 'write to this file instead of printing' };
const symbol: CommandFlag = { syntax: '--symbol <name>', help: 'only this function, method or class' };
const coverageFlags: CommandFlag[] = [
  {
    syntax: '--coverage <file>',
    help: 'read this LCOV, Cobertura, coverage.py or istanbul report',
    repeats: true,
  },
  { syntax: '--no-run', help: 'never run the suite; without a report, guess from the graph' },
  { syntax: '--max-drop <points>', help: 'exit with 1 if coverage fell by more than this', percent: true },
  { syntax: '--history <file>', help: 'keep the coverage history here instead of in .ghost/' },
];

export const commandTable: CommandEntry[] = [
  {
    name: 'init',
    args: '[path]',
    help: 'detect the project, try a sample of its tests, and write ghost.toml',
    flags: [
      { syntax: '-p, --provider <name>', help: 'who writes tests: builtin, ollama, groq, anthropic, ...' },
      { syntax: '-m, --model <name>', help: "the provider's model" },
      { syntax: '-f, --framework <name>', help: 'the test framework' },
      { syntax: '-y, --yes', help: 'ask nothing' },
    ],
  },
  {
    name: 'watch',
    args: '[path]',
    help: 'check and write tests on each save',
    flags: [
      verbose,
      { syntax: '--background', help: 'be the process that `start` detaches', hidden: true },
      { syntax: '--for-editors', help: 'end when no editor listens any more', hidden: true },
    ],
  },
  {
    name: 'start',
    args: '[path]',
    help: 'watch in the background',
    flags: [
      {
        syntax: '--detach',
        help: 'return once the daemon is ready (the default)',
        conflicts: ['foreground'],
      },
      { syntax: '--foreground', help: 'the same as `ghost watch`' },
    ],
  },
  { name: 'stop', args: '[path]', help: 'stop the daemon' },
  { name: 'status', args: '[path]', help: 'show the daemon and the open findings' },
  {
    name: 'logs',
    args: '[path]',
    help: 'print the log',
    flags: [
      { syntax: '-f, --follow', help: 'keep printing new entries' },
      { syntax: '-n, --lines <count>', help: 'how many of the last entries (default: 20)', atLeast: 0 },
    ],
  },
  {
    name: 'generate',
    args: '[paths...]',
    help: 'check and write tests once',
    flags: [
      { syntax: '-o, --output <file>', help: 'the test file to write' },
      { syntax: '-f, --force', help: "redo Ghost's own tests" },
      symbol,
      { syntax: '--all', help: 'the whole project, riskiest first' },
      { syntax: '--limit <files>', help: 'stop after this many files', atLeast: 1 },
      { syntax: '--target-coverage <percent>', help: 'stop at this branch coverage', percent: true },
      {
        syntax: '--shard <i/n>',
        help: 'do one of n shares of the work, such as 1/4',
        conflicts: ['review', 'into', 'output'],
      },
      { syntax: '--dry-run', help: 'estimate the calls and tokens, and write nothing' },
      {
        syntax: '--review',
        help: 'hold the tests back as a diff until they are accepted',
        conflicts: ['force', 'into'],
      },
      {
        syntax: '--into <file>',
        help: 'add the tests to this test file of your own',
        conflicts: ['force', 'output'],
      },
      since,
      verbose,
    ],
  },
  {
    name: 'check',
    args: '[paths...]',
    help: 'run the affected tests once',
    flags: [
      since,
      { syntax: '--list', help: 'name the tests that would run, and run none', conflicts: ['strict'] },
      { syntax: '--strict', help: 'exit with 2 if a changed symbol is left unchecked' },
      verbose,
    ],
  },
  {
    name: 'scan',
    args: '[paths...]',
    help: 'list untested and partly tested code, riskiest first',
    flags: [
      { syntax: '--limit <symbols>', help: 'how many to list (default: 25, and all in JSON)', atLeast: 1 },
      ...coverageFlags,
    ],
  },
  {
    name: 'report',
    args: '[results...]',
    help: "print a digest of coverage and findings, or merge shards' results into one",
    flags: [
      {
        syntax: '--format <name>',
        help: 'the format',
        choices: ['markdown', 'json', 'html', 'sarif', 'junit', 'github'],
      },
      { syntax: '--since <ref>', help: "for html: show each finding's source against this git ref" },
      {
        syntax: '--max-size <characters>',
        help: 'the most that the Markdown may take (default: 12000)',
        atLeast: 1000,
      },
      toFile,
      ...coverageFlags,
    ],
  },
  {
    name: 'context',
    args: '<file>',
    help: 'print what a model would be sent for a file, and send nothing',
    flags: [symbol],
  },
  {
    name: 'graph',
    help: 'export the graph of the code',
    flags: [
      { syntax: '--format <name>', help: 'the format', choices: ['json', 'graphml', 'dot', 'mermaid'] },
      {
        syntax: '--affected-by <symbol>',
        help: 'only this symbol and what it affects, such as src/cart.ts#total',
      },
      toFile,
    ],
  },
  {
    name: 'conventions',
    help: 'show what Ghost has learnt from your tests and from healing its own',
    flags: [{ syntax: '--forget', help: 'drop the lessons' }],
  },
  {
    name: 'review',
    args: '[ids-or-paths...]',
    help: 'show the tests that `generate --review` holds back',
    flags: [{ syntax: '--discard', help: 'drop them instead' }],
  },
  { name: 'findings', args: '[id]', help: 'list the open findings, or explain one' },
  {
    name: 'accept',
    args: '[ids-or-paths...]',
    help: 'accept changed behaviour, and tests that are held for review',
  },
  { name: 'dismiss', args: '<id>', help: 'silence a finding for good' },
  {
    name: 'lsp',
    args: '[path]',
    help: 'be a language server for an editor',
    flags: [
      { syntax: '--stdio', help: 'talk on standard input and output (the default)' },
      { syntax: '--clientProcessId <pid>', help: 'end when this process does', atLeast: 1 },
    ],
  },
  { name: 'mcp', args: '[path]', help: 'serve a coding agent over the Model Context Protocol' },
  {
    name: 'hook',
    args: '[words...]',
    help: 'check what a coding agent edits, or a commit: `ghost hook install [claude|cursor|codex|git]`',
    flags: [
      { syntax: '--local', help: "use Claude Code's settings.local.json, which is not shared" },
      { syntax: '--time-limit <seconds>', help: 'give up on a check after this long', atLeast: 1 },
    ],
  },
  {
    name: 'config',
    help: 'show or change the configuration',
    flags: [
      { syntax: '-s, --show', help: 'print the configuration in force' },
      { syntax: '--set-provider <name>', help: 'choose the provider' },
      { syntax: '--set-model <name>', help: 'choose the model' },
      { syntax: '--set-api-key <key>', help: "save the provider's key in a git-ignored .env" },
    ],
  },
  {
    name: 'providers',
    help: 'list the model providers',
    flags: [{ syntax: '-c, --check', help: 'try to reach each one' }],
  },
  {
    name: 'allow',
    args: '[env|port] [file-or-number]',
    help: 'let the tests see a real env file or reach a port of this machine, or list what they may',
    flags: [{ syntax: '--revoke', help: 'withdraw that grant, or all of them' }],
  },
  { name: 'doctor', help: 'find problems with the set-up, and try a sample of the tests' },
  { name: 'version', help: 'print the version' },
];
