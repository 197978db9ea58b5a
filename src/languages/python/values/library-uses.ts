import type { Shape } from '../../../contracts/values.js';
import {
  callbackOf,
  file,
  folder,
  integer,
  listOf,
  mapOf,
  number,
  string,
  tableOf,
  unknown,
} from '../../common/values/shapes.js';
import { bagOf, datetime, path, timedelta } from './library-types.js';

/** What has a method or attribute of this name. */
export const receivers = tableOf<Shape | 'sequence'>([
  [
    `capitalize casefold center encode endswith find format isalnum isalpha isdigit islower isnumeric isspace
     isupper join ljust lower lstrip partition replace rfind rjust rsplit rstrip split splitlines startswith
     strip swapcase title translate upper zfill`,
    string,
  ],
  ['decode hex', { kind: 'string', bytes: true }],
  ['append extend insert pop remove reverse sort', listOf()],
  ['get items keys values setdefault update', mapOf()],
  ['add discard union intersection difference issubset', listOf(unknown, 'set')],
  ['read_text read_bytes write_text write_bytes is_file', path],
  ['iterdir glob rglob mkdir is_dir', { kind: 'file', folder: true, asPath: true }],
  ['bit_length', integer],
  ['is_integer', number],
  ['strftime isoformat weekday', datetime],
  ['total_seconds', timedelta],
  ['count index copy', 'sequence'],
]);

/** What a function, or a method (`.name`) of anything, takes first. */
export const firstArguments = tableOf<Shape | 'sequence'>([
  ['abs round float int divmod pow', number],
  ['range bin hex oct chr .zfill', integer],
  ['ord json.loads .split .startswith .endswith .match .fullmatch .search .findall', string],
  ['sum', listOf(number)],
  ['.join', listOf(string)],
  ['dict', mapOf()],
  ['next', listOf(unknown, 'iterator')],
  [
    'open io.open codecs.open os.remove os.stat os.path.exists os.path.isfile os.path.getsize shutil.copy',
    file,
  ],
  ['os.listdir os.scandir os.walk os.mkdir os.makedirs os.path.isdir', folder],
  ['map filter', callbackOf(1)],
  ['len sorted reversed enumerate zip list set tuple iter any all Counter', 'sequence'],
]);

export const mutators = new Set(
  'add append appendleft clear discard extend insert pop popleft remove setdefault update'.split(' '),
);

/** The functions whose result has the elements of their argument. */
export const copies = new Set(['sorted', 'reversed', 'list', 'set', 'tuple', 'iter']);

export const namespace = bagOf('types', 'SimpleNamespace');
