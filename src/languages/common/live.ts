// What the languages share in preparing a file for the live comparison.
import type { CallSite, LivePlan } from '../../contracts/live.js';

/** `logger.info`, `this.log`, `console.error`, `warnings.warn`, `print`, `metrics.increment` */
const logging =
  /(^|\.)(_*(\w*[lL]ogger|log|LOG|LOGGER|logging|console|warnings|statsd|metrics|tracer)|_?log_(debug|info|warn\w*|error|request|response)|log(Debug|Info|Warn\w*|Error)|debug|trace|p?print|breakpoint)(\.|\(|$)/;
export const caching = /cache|memo(?!r)/i;
/** Methods that store or send, though their result is used. */
const writing = /^(save|create|delete|post|put|patch|send|bulk_create|get_or_create|update_or_create)$/;

type WrittenCall = Pick<CallSite, 'offset' | 'callee' | 'name' | 'use' | 'isAwaited'>;

/** Numbers the calls of one file. */
export class CallSites {
  readonly all: CallSite[] = [];

  constructor(
    private readonly file: string,
    private readonly plan: LivePlan,
  ) {}

  /** Nothing for logging and caching, which are no behaviour. */
  add(call: WrittenCall): CallSite | undefined {
    const { name } = call;
    const callee = call.callee.replace(/\s+/g, '').replaceAll('?.', '.');
    if (logging.test(callee) || caching.test(callee)) return undefined;
    const isOnItself = [name, `this.${name}`, `self.${name}`, `cls.${name}`].includes(callee);
    const site: CallSite = {
      ...call,
      id: this.plan.firstSite + this.all.length,
      file: this.file,
      callee,
      isOwn: isOnItself && this.plan.ownNames.has(name),
      isWriting: callee !== name && writing.test(name),
    };
    this.all.push(site);
    return site;
  }
}

/** Those of any other call count only if the callee turns out to be a test's double. */
export function needsArguments({ use, isAwaited, isOwn, isWriting }: CallSite): boolean {
  return !isOwn && (use !== 'used' || isAwaited || isWriting);
}

/** The id of a function, if the plan watches it, with the variables to look at. */
export function findWatched(
  { watched }: LivePlan,
  file: string,
  name: string,
): { id: number; writes: string[] } | undefined {
  const id = watched.findIndex((one) => one.file === file && one.name === name);
  const found = watched[id];
  return found && { id, writes: found.writes };
}
