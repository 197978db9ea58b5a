/** Starts the line on which the preload names the test that begins. */
export const startMark = '(ghost start) ';
