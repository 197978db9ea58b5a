// Python's part in the built-in generator, with what its names, errors and results mean there.

import type { Failure } from '../../../contracts/results.js';
import type { Effect, Fault, Values } from '../../../contracts/values.js';
import { buildSet, buildTable, lookUpPrefix } from '../../common/values/tables.js';
import { listReceiverFields } from '../../common/values/usages.js';
import { fakes } from '../fakes/index.js';
import { readUsagesThroughCalls } from '../fakes/usages.js';
import { adaptFrame } from './arrays.js';
import { adaptDates } from './dates.js';
import { fileAccess } from './file-access.js';
import { readCalls, readValue } from './literals.js';
import { readType } from './types.js';
import { readUsages } from './usages.js';
import { writer } from './write.js';

export const values: Values = {
  readType,
  readValue,
  readCalls,
  readUsages,
  adaptShapes: (code) => [...adaptDates(code), ...adaptFrame(code)],
  readUsagesThroughCalls,
  fakes,
  ...writer,
  findEffect: (name) => lookUpPrefix(effects, name),
  fileAccess,
  ambient: /^(os\.environ|environ|sys\.(path|argv|modules|std\w+)|builtins)\b/,
  typeGuard: /\b(isinstance|type|callable|hasattr|None|except|is_\w+)\b/,
  checksTypes: () => false,
  specialNumbers(code) {
    const numbers: number[] = [];
    if (/\b(isfinite|isinf|OverflowError)\b/.test(code))
      numbers.push(Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY);
    if (/\b(isfinite|isnan)\b/.test(code)) numbers.push(Number.NaN);
    return numbers;
  },
  classifyFailure,
  visibleFields: (method) => listReceiverFields(method, 'self').filter((field) => !field.startsWith('_')),
  // The worker leaves out the fields that start with an underscore.
  showsPrivateState: () => false,
  isNothing: (literal) => literal === 'None',
  isNonsense: (literal, code) =>
    / at 0x[\da-f]|<function |<class /i.test(literal) ||
    (literal.includes('NotImplemented') && !code.includes('return NotImplemented')) ||
    (/\b(nan|inf)\b/.test(literal) && !/nan|inf\b|finite/i.test(code)),
};

/** gettext and IPython put their names among the built-in ones, where the application has set them up. */
const installedName = /name '(_|N_|n?gettext|get_ipython|display)'/;
const noItemsErrors = buildSet('IndexError ZeroDivisionError StopIteration RecursionError StatisticsError');
const noItemsMessage = /empty (sequence|iterable)|argument is empty|not enough values/;

function classifyFailure({ type, message }: Failure): Fault[] {
  if (type === 'NameError') return installedName.test(message) ? [] : ['slip'];
  if (type === 'UnboundLocalError') return ['unhandled', 'no-items'];
  if (type === 'KeyError' || message.includes('NoneType')) return ['unhandled'];
  if (type === 'AttributeError') return message.includes("module '") ? ['likely-slip'] : [];
  if (noItemsErrors.has(type ?? '') || noItemsMessage.test(message)) return ['no-items'];
  return [];
}

const effects = buildTable<Effect | undefined>([
  [
    `socket ssl http.client http.server urllib.request urllib3 requests httpx aiohttp ftplib smtplib imaplib
     webbrowser websockets paramiko boto3 psycopg psycopg2 pymysql pymongo redis asyncio.open_connection`,
    'network',
  ],
  ['socket.inet_aton socket.inet_ntoa socket.inet_pton socket.inet_ntop', undefined],
  [
    `subprocess multiprocessing pty os.system os.popen os.fork os.execv os.execvp os.startfile
     asyncio.create_subprocess_exec asyncio.create_subprocess_shell`,
    'shell',
  ],
  [
    `open pathlib.Path io.open codecs.open gzip.open shutil tempfile glob shelve sqlite3 tarfile zipfile os.open os.remove
     os.unlink os.rmdir os.removedirs os.mkdir os.makedirs os.rename os.replace os.chmod os.symlink os.listdir
     os.scandir os.walk os.stat os.path.exists os.path.isfile os.path.isdir os.path.abspath os.getcwd`,
    'files',
  ],
  [
    'input exit quit sys.exit sys.stdin getpass os._exit os.kill os.chdir signal os.putenv locale.setlocale logging.basicConfig',
    'process',
  ],
  [
    `platform sys.platform sys.version sys.executable sys.prefix os.name os.uname os.cpu_count os.getpid os.getuid os.getlogin
     os.path.expanduser os.path.expandvars pathlib.Path.home pathlib.Path.cwd importlib.metadata pwd`,
    'machine',
  ],
  ['random secrets uuid.uuid1 uuid.uuid4 os.urandom numpy.random', 'chance'],
]);
