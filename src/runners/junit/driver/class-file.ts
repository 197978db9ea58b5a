// Reads from a class file which source it came from.
import { posix } from 'node:path';

/** The bytes after the tag of each kind of constant, but for text. */
const constantSizes: Record<number, number> = { 5: 8, 6: 8, 7: 2, 8: 2, 15: 3, 16: 2, 19: 2, 20: 2 };

/** `package/File.java`, from the class's `SourceFile` attribute. Empty for any other file. */
export function readOrigin(path: string, bytes: Buffer): string {
  if (!path.endsWith('.class')) return '';
  let at = 8;
  const skip = (length: number) => {
    at += length;
    return at - length;
  };
  const short = () => bytes.readUInt16BE(skip(2));
  const texts = new Map<number, [start: number, end: number]>();
  for (let index = 1, count = short(); index < count; index++) {
    const tag = bytes.readUInt8(skip(1));
    const start = skip(tag === 1 ? short() : (constantSizes[tag] ?? 4));
    if (tag === 1) texts.set(index, [start, at]);
    else if (constantSizes[tag] === 8) index++;
  }
  const readConstant = (index: number) => bytes.toString('utf8', ...(texts.get(index) ?? [0, 0]));
  const attributes = () =>
    Array.from({ length: short() }, () => ({ name: short(), start: skip(bytes.readUInt32BE(skip(4))) }));
  skip(6);
  skip(2 * short());
  for (const _ of ['fields', 'methods'])
    for (let left = short(); left > 0; left--) {
      skip(6);
      attributes();
    }
  const source = attributes().find(({ name }) => readConstant(name) === 'SourceFile');
  return source ? posix.join(posix.dirname(path), readConstant(bytes.readUInt16BE(source.start))) : '';
}
