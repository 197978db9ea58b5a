/** The places in the memory that the main thread shares with the watchdog's. */
export const slots = {
  busy: 0,
  /** Changes whenever a limit starts or ends. */
  serial: 1,
  /** 0 when nothing is timed. */
  limitMs: 2,
  /** Whether a SIGINT would now interrupt the main thread. */
  interruptible: 3,
};
