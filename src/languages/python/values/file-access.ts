// How Python code shows that it uses the file system, or can change it.
import type { FileAccess } from '../../../contracts/values.js';

/** `os.replace`, `shutil.copytree`, `sqlite3.connect`. Names such as `os.remove` tell by their verb. */
const changingName =
  /^(os|shutil|os\.(replace|link|symlink|utime|mkfifo|open)|shutil\.(copy\w*|\w+_archive)|(sqlite3|aiosqlite|duckdb)\.connect|(shelve|dbm(\.\w+)?)\.open|joblib\.dump|send2trash(\.\w+)?|logging\.(handlers\.)?\w*FileHandler)$/;
/** `path.unlink()`, `frame.to_csv(path)` */
const changingMethod =
  /\.(unlink|rmdir|rmtree|mkdir|touch|l?chmod|rename|write_(text|bytes)|(sym|hard)link_to|(move|copy)_into|extractall|savefig|to_(csv|excel|parquet|pickle|feather|hdf))\(/;
/** `path.replace(target)`. A text's `replace` takes two arguments, and a date's takes keywords. */
const replacesPath = /\.replace\([^,=()]+(\([^()]*\))?\)/;
/** `open(path, "w")`, `path.open("ab")`, `ZipFile(path, mode="w")` */
const opensToWrite = /\b(open|\w+File)\([^\n]{0,200}?["'](?:[bt]?[wax]|r[bt]?\+)[bt+]{0,2}(:\w+)?["']/;
/** `open(path, mode)` */
const opensInAnyMode = /\bopen\([^\n]{0,200}?\b\w*mode\s*[,)]/;

export const fileAccess: FileAccess = {
  changingName,
  changingCode: [changingMethod, replacesPath, opensToWrite, opensInAnyMode],
  usingCode: /\.(unlink|rmdir|mkdir|(read|write)_(text|bytes)|is_(file|dir)|iterdir|r?glob)\(/,
  pathMaker: /^((pathlib\.)?Path|os\.path\.(join|abspath)|sqlite3\.connect)$/,
  computedCalls: [
    /\b(eval|exec|globals|__import__|import_module)\(/,
    // `handlers[name](path)`, `getattr(self, name)(path)`
    /\]\(|\bgetattr\([^\n]*\)\(/,
    // `for step in steps: step(path)`, and the same after `step = steps[name]`
    /\b(\w+)(?: in | = (?:getattr\(|[\w.]+(?:\[|\.get\()))[\s\S]{0,1000}?(?<![.\w])\1\(/,
  ],
  mainGuard: /^if __name__ ?== ?["']__main__["']/,
};
