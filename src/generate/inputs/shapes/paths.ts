// Finds the paths among the parameters of code that uses the file system, so that each call gives them a temporary one.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext, UsageTree } from '../context.js';
import { refine } from './merge.js';
import { readUsageTrees } from './usages.js';

/** `outputDir`, `folder_path` */
const folderName = /\b(dir|directory|folder|dirname)( path| name)?$/;
/** `configFile`, `src` */
const fileName = /\b(file|path|filename|filepath|file name|src|dest|dst)$/;

export function inferPathShape(name: string): Shape | undefined {
  const words = splitWords(name).join(' ');
  if (folderName.test(words)) return shapes.folder;
  return fileName.test(words) ? shapes.file : undefined;
}

/** No call may leave out a path, or an object that holds one, or pass nothing for it: the code would use its real one. */
export function requirePaths(context: InputContext, symbol: CodeSymbol, slots: Slot[]): Slot[] {
  const { pathMaker } = context.values.fileAccess;

  function requireInSlots(all: Slot[], trees?: Map<string, UsageTree>): Slot[] {
    return all.map((slot) => {
      const tree = trees?.get(slot.name);
      const shape = narrowToPaths(refine(slot.shape, inferPath(slot, tree)), tree);
      if (!shape) return slot;
      return { ...slot, shape, optional: slot.kind === 'keyword-rest', guessed: false };
    });
  }

  function inferPath({ name, shape }: Slot, tree?: UsageTree): Shape {
    // An options object may hold a path as well as be named like one.
    if (shape.kind === 'record' || name.startsWith('{')) return shapes.unknown;
    const named = inferPathShape(name);
    if (named) return named;
    const callees = (tree?.usages ?? [])
      .filter((usage) => usage.kind === 'passed')
      .filter(({ position }) => position === 0)
      .map(({ callee }) => callee.join('.'));
    const maker = callees.find((callee) => pathMaker.test(callee));
    if (!maker) return shapes.unknown;
    return maker.endsWith('join') ? shapes.folder : shapes.file;
  }

  /** Nothing if the shape is no path, and holds none. */
  function narrowToPaths(shape: Shape, tree?: UsageTree): Shape | undefined {
    if (shape.kind === 'file') return shape;
    if (shape.kind === 'union') {
      const options = shape.options.flatMap((option) => narrowToPaths(option, tree) ?? []);
      return options.length > 0 ? shapes.union(options) : undefined;
    }
    if (shape.kind !== 'record' && shape.kind !== 'instance') return undefined;
    const fields = requireInSlots(shape.slots, tree?.parts);
    return fields.some((field, at) => field !== shape.slots[at]) ? { ...shape, slots: fields } : undefined;
  }

  return requireInSlots(slots, readUsageTrees(context, symbol));
}
