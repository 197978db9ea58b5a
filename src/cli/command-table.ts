export interface Flag {
  syntax: string;
  help: string;
  /** Makes the value a whole number, no smaller than this. */
  atLeast?: number;
  conflicts?: string;
  hidden?: boolean;
}

/** The code of a command is `commands/<name>.js`, which exports `run(args, flags)`. */
export interface CommandEntry {
  name: string;
  args?: string;
  help: string;
  flags?: Flag[];
}

/** Allowed before and after any command. */
export const commonFlags: Flag[] = [
  { syntax: '--json', help: 'print one JSON object a line' },
  { syntax: '--no-sandbox', help: "run the project's code without the sandbox" },
];

const verbose: Flag = { syntax: '-V, --verbose', help: 'also show routine skips and each step' };
const since: Flag = { syntax: '--since <ref>', help: 'only what changed since this git commit or branch' };

export const commandTable: CommandEntry[] = [
  {
    name: 'init',
    args: '[path]',
    help: 'detect the project, and write ghost.toml',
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
    flags: [verbose, { syntax: '--background', help: 'be the process that `start` detaches', hidden: true }],
  },
  {
    name: 'start',
    args: '[path]',
    help: 'watch in the background',
    flags: [
      { syntax: '--detach', help: 'return once the daemon is ready (the default)', conflicts: 'foreground' },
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
      { syntax: '--symbol <name>', help: 'only this function, method or class' },
      { syntax: '--all', help: 'the whole project' },
      since,
      verbose,
    ],
  },
  { name: 'check', args: '[paths...]', help: 'run the affected tests once', flags: [since, verbose] },
  { name: 'findings', args: '[id]', help: 'list the open findings, or explain one' },
  { name: 'accept', args: '[ids-or-paths...]', help: 'accept changed behaviour into the tests' },
  { name: 'dismiss', args: '<id>', help: 'silence a finding for good' },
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
  { name: 'doctor', help: 'find problems with the set-up' },
  { name: 'version', help: 'print the version' },
];
