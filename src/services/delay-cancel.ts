// Delays the cancelling of a run that should be left to clean up after itself.

export interface DelayOptions {
  /** Asked when the cancel comes. */
  isNeeded(): Promise<boolean>;
  limitMs: number;
  /** Ends the delay. */
  closing: AbortSignal;
}

/** Gives a signal that follows `cancel`, and the function to call once the run has ended. */
export function delayCancel(
  cancel: AbortSignal,
  { isNeeded, limitMs, closing }: DelayOptions,
): { signal: AbortSignal; release(): void } {
  const held = new AbortController();
  const pass = () => held.abort(cancel.reason);
  let timer: NodeJS.Timeout | undefined;
  const onCancel = async () => {
    timer = setTimeout(pass, limitMs);
    if (!(await isNeeded())) pass();
  };
  cancel.addEventListener('abort', onCancel);
  closing.addEventListener('abort', pass);
  if (cancel.aborted || closing.aborted) pass();
  return {
    signal: held.signal,
    release() {
      clearTimeout(timer);
      cancel.removeEventListener('abort', onCancel);
      closing.removeEventListener('abort', pass);
    },
  };
}
