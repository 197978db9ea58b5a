// How JavaScript code shows that it uses the file system, or can change it.
import type { FileAccess } from '../../../contracts/values.js';

/** `fs`, `fs.promises.cp`, `fs-extra.outputJson`. Names such as `fs.rmSync` tell by their verb. */
const changingFunction =
  /(node:)?(fs|graceful-fs|fs-extra)([./]promises)?(\.(cp|copy|append|link|symlink|l?utimes|create(WriteStream|File)|output|ensure|empty)\w*)?/;
/** `rimraf.sync`, `better-sqlite3`, `Bun.write` */
const changingModule =
  /(rimraf|del|trash|mkdirp|make-dir|write-file-atomic|better-sqlite3|sqlite3?|(node|bun):sqlite|lowdb|level|[Bb]un\.write)([./].*)?/;
/** `rmSync(path)` under any import, `Deno.remove(path)`, `Bun.file(path).delete()` */
const changingCall =
  /\b((rm|rmdir|unlink|mkdir|rename|l?chmod|(write|append|copy)File)(Sync)?|createWriteStream|Deno\.(remove|write\w*File|create|truncate|symlink|link|openKv)(Sync)?)\(|\bBun\.file\([^\n]*\)\.(delete|write|writer)\(/;
/** `openSync(path, 'a')`, `Deno.open(path, { write: true })` */
const opensToWrite =
  /\bopen(Sync)?\([^\n]{0,200}?(["'](?:[wa][xs]?\+?|rs?\+)["']|\b(write|append|flags?|O_(WRONLY|RDWR))\b)/;

export const fileAccess: FileAccess = {
  changingName: new RegExp(`^(${changingFunction.source}|${changingModule.source})$`),
  changingCode: [changingCall, opensToWrite],
  usingCode: /\b(exists|readFile|writeFile|readdir|rm|unlink)Sync\(/,
  pathMaker: /^(path\.)?(join|resolve)$|\brm(Sync)?$/,
  computedCalls: [
    /\b(eval|Function)\(|\b(import|require)\([^"']/,
    // `handlers[name](path)`
    /\](\?\.)?\(/,
    // `for (const step of steps) step(path)`, and the same after `step = steps[name]` or `(step) =>`
    /\b(\w+)(?: of |\)? => | = [\w.]+(?:\[|\.get\())[\s\S]{0,1000}?(?<![.\w])\1\(/,
  ],
  mainGuard: /^if \(.*\b(require\.main|import\.meta\.main|process\.argv\[1\]|module\.parent)/,
};
