// Measures and wraps text for a terminal.

const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** The columns that plain text takes, near enough to align by. */
export function displayWidth(text: string): number {
  return [...text.replace(/\p{Mn}/gu, '')].length + (text.match(wide)?.length ?? 0);
}

/** Breaks between words only: a path or a value stays whole, and can be copied. */
export function wrap(text: string, columns: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    const lines: string[] = [];
    let words: string[] = [];
    let used = 0;
    for (const word of paragraph.split(' ')) {
      if (used > 0 && word && used + displayWidth(word) > columns) {
        lines.push(words.join(' '));
        words = [];
        used = 0;
      }
      words.push(word);
      used += displayWidth(word) + 1;
    }
    return [...lines, words.join(' ')];
  });
}

/** `2026-03-14 09:26:53`, in the user's time zone. */
export function localTime(iso: string): string {
  const date = new Date(iso);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace('T', ' ');
}
