// What code reads of the machine, such as the working folder, rules out a test of it. Two versions here read the same.

import type { SourceContext } from '../../analyse/source-context.js';
import { needed } from '../../contracts/language.js';
import type { Values } from '../../contracts/values.js';

/** `process.cwd`, `os.getcwd`, `os.path.abspath` */
const readsWorkingFolder = /(cwd|\.abspath|\bpath\.resolve)$/;

/** The context in which the search takes no such read for an effect. */
export function onOneMachine(context: SourceContext): SourceContext {
  const { language } = context;
  const values = async (): Promise<Values> => {
    const own = await needed(language.values?.());
    const isShared = (name: string) => own.findEffect(name) === 'machine' || readsWorkingFolder.test(name);
    return { ...own, findEffect: (name) => (isShared(name) ? undefined : own.findEffect(name)) };
  };
  return { ...context, language: { ...language, values } };
}
