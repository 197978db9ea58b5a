import type { RunnerDefinition } from '../../contracts/runner.js';
import { processRunner } from '../../run/process-runner.js';
import type { RubyPackage } from '../ruby/index.js';

export const minitest: RunnerDefinition<RubyPackage> = {
  detect({ layout, collects, commandFor }) {
    if (layout.framework !== 'minitest') return undefined;
    const command = commandFor('runners/minitest/sandboxed/runner.rb');
    return processRunner({ name: 'minitest', singleTests: false, collects, command });
  },
};
