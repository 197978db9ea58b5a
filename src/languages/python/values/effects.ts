import type { Effect } from '../../../contracts/values.js';
import { effectIn, tableOf } from '../../common/values/shapes.js';

const effects = tableOf<Effect | undefined>([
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

export function effectOf(name: string): Effect | undefined {
  return effectIn(effects, name);
}
