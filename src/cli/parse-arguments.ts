// Reads the command line by the command table.

import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { GhostError } from '../project/error.js';
import { type CommandFlag, commandTable, commonFlags } from './command-table.js';

export interface CommonFlags {
  json?: boolean;
  sandbox: boolean;
}

export interface ParsedCommand {
  name: string;
  args: string[];
  flags: CommonFlags;
}

/** Returns nothing when help was asked for, and has been printed. */
export function parseArguments(argv: string[]): ParsedCommand | undefined {
  let call: ParsedCommand | undefined;
  const program = createProgram((called) => {
    call = called;
  });
  try {
    program.parse(argv, { from: 'user' });
    return call;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    if (error.code !== 'commander.help') throw usageError(error.message, program.args[0]);
  }
  // Commander gets here with no command, and with `help` on an unknown one.
  if (program.args.length > 0) throw usageError(`unknown command '${program.args.at(-1)}'`);
  if (program.opts().version) return { name: 'version', args: [], flags: program.opts() };
  program.outputHelp();
  return undefined;
}

function createProgram(onCall: (call: ParsedCommand) => void): Command {
  const program = new Command('ghost')
    .description('Runs the affected tests on each save, writes missing ones, and finds real bugs.')
    .option('-v, --version', 'print the version')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  for (const flag of commonFlags) program.addOption(createOption(flag));
  for (const { name, args, help, flags = [] } of commandTable) {
    const command = program.command(name).description(help);
    if (args) command.arguments(args);
    for (const flag of [...flags, ...commonFlags]) command.addOption(createOption(flag));
    command.action(() => {
      const { version, ...before } = program.opts();
      const after = command.opts();
      const merged = { ...before, ...after, sandbox: before.sandbox && after.sandbox };
      onCall({ name: version ? 'version' : name, args: command.args, flags: merged });
    });
  }
  return program;
}

function createOption(flag: CommandFlag): Option {
  const { syntax, help, atLeast, percent, choices, repeats, conflicts, hidden = false } = flag;
  const option = new Option(syntax, help).hideHelp(hidden).conflicts(conflicts ?? []);
  if (repeats) return option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  if (choices)
    return option
      .choices(choices)
      .default(choices[0])
      .argParser((value) => parseChoice(value, choices));
  if (percent) return option.argParser(parsePercent);
  if (atLeast === undefined) return option;
  return option.argParser((value) => {
    if (/^\d+$/.test(value) && Number(value) >= atLeast) return Number(value);
    throw new InvalidArgumentError(`Give a whole number, ${atLeast} or more.`);
  });
}

function parseChoice(value: string, choices: string[]): string {
  if (choices.includes(value.toLowerCase())) return value.toLowerCase();
  throw new InvalidArgumentError(`Give one of ${choices.join(', ')}.`);
}

function parsePercent(value: string): number {
  const number = /^(\d+\.?\d*|\.\d+)%?$/.test(value) ? Number.parseFloat(value) : Number.NaN;
  if (number <= 100) return number;
  throw new InvalidArgumentError('Give a number from 0 to 100.');
}

function usageError(message: string, name?: string): GhostError {
  const cause = message.replace(/^error: /, '');
  const help = commandTable.some((entry) => entry.name === name) ? `ghost ${name} --help` : 'ghost --help';
  return new GhostError('usage', `${cause.charAt(0).toUpperCase()}${cause.slice(1)}\nSee \`${help}\`.`);
}
