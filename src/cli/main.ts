#!/usr/bin/env node
// The entry of the `ghost` command: parses the arguments, runs one file of commands/, and sets the exit status.

import { failureEvent } from '../report/failure.js';
import { flushOutput, printProblem, reserveOutputForJson } from '../report/print.js';
import { failureStatus } from './failure-status.js';
import { parseArguments } from './parse-arguments.js';

interface CommandModule {
  run(args: string[], flags: object): Promise<0 | 1 | 2>;
}

const argv = process.argv.slice(2);
// Known before parsing, since a usage error has to be JSON too.
const json = argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined).includes('--json');
if (json) reserveOutputForJson();

// Node's own status for a crash is 1, which would tell a script that there is a bug in the project.
process.on('uncaughtException', (error) => process.exit(fail(error)));
process.once('beforeExit', () => process.exit(fail(new Error('the command ended without a result'))));

void runCommand()
  .catch(fail)
  .then(async (status) => {
    await flushOutput();
    process.exit(status);
  });

async function runCommand(): Promise<number> {
  const invocation = parseArguments(argv);
  if (!invocation) return 0;
  const command: CommandModule = await import(`./commands/${invocation.name}.js`);
  return command.run(invocation.args, invocation.flags);
}

function fail(error: unknown): 1 | 2 {
  printProblem({ json }, failureEvent(error));
  return failureStatus(argv);
}
