// Remedies for Ruby failures that are not the code's.
import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Failure } from '../../contracts/results.js';

const database =
  /^(ActiveRecord::(ConnectionNotEstablished|DatabaseConnectionError|NoDatabaseError)|PG::ConnectionBad|Mysql2::Error::ConnectionError|Sequel::DatabaseConnectionError|SQLite3::CantOpenException|Redis(Client)?::CannotConnectError):/;

const remedies: [RegExp, string][] = [
  [
    /^Bundler::PathError:/,
    'The Gemfile names a folder that is missing, or that lies outside the project, where the sandbox hides it.\nName it in GHOST_SANDBOX_READ.',
  ],
  [
    /^Bundler::RubyVersionMismatch:/,
    'The Gemfile asks for another Ruby.\nInstall it, and name it in .ruby-version or put it first on the PATH.',
  ],
  [
    /^(Bundler::\w+|Gem::(MissingSpec\w*|Load|Conflict)Error)\b/,
    'The gems that this project needs are not all installed, and Ghost runs offline.\nRun `bundle install`.',
  ],
  [
    database,
    'The tests need a database that cannot be reached: the sandbox hides the services of this machine.\nUse SQLite for the tests, or run `ghost doctor` for other ways.',
  ],
  [
    /^ActiveRecord::PendingMigrationError:/,
    'The schema is behind the migrations.\nRun `bin/rails db:migrate`.',
  ],
];

/** `base` is the package's folder. */
export function findRemedy(base: string, isBundled: boolean, { type, message }: Failure): string | undefined {
  const known = remedies.find(([sign]) => sign.test(`${type}: ${message}`))?.[1];
  if (known) return known;
  const feature = type === 'LoadError' && /cannot load such file -- (.{1,200})/.exec(message)?.[1];
  if (!feature || isOwn(base, feature)) return undefined;
  const remedy = isBundled
    ? 'Add its gem to the Gemfile, and run `bundle install`.'
    : 'Install its gem, with `bundle install` or `gem install`.';
  return `Ruby cannot load "${feature}".\n${remedy}`;
}

/** A file that is missing from the project's own folders is the code's fault. */
function isOwn(base: string, feature: string): boolean {
  const [first = ''] = feature.split('/');
  const places = ['', 'lib', 'spec', 'test'].flatMap((folder) => [
    join(folder, first),
    join(folder, `${first}.rb`),
  ]);
  return isAbsolute(feature) || places.some((place) => existsSync(join(base, place)));
}
