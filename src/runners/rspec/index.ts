import type { RunnerDefinition } from '../../contracts/runner.js';
import { processRunner } from '../../run/process-runner.js';
import type { RubyPackage } from '../ruby/index.js';

export const rspec: RunnerDefinition<RubyPackage> = {
  detect({ layout, collects, commandFor }) {
    if (layout.framework !== 'rspec') return undefined;
    const command = commandFor('runners/rspec/sandboxed/runner.rb');
    return processRunner({ name: 'rspec', singleTests: false, collects, command });
  },
};
