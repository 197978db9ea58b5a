const docComment = /^\s*(\/\/[/!](?!\/)|\/\*[*!])/;

/** Whether rustdoc may find a test in this text. A block of code has a fence or an indent. */
export const mayHaveExamples = (text: string): boolean =>
  /```|~~~|^\s*\/\/[/!]\s*\n\s*\/\/[/!] {4}|\bdoc\s*=\s*\w+!/m.test(text);

/** The lines of code in these comments. */
export function examplesIn(comments: string[]): string[] {
  let isOpen = false;
  return comments
    .filter((comment) => docComment.test(comment))
    .flatMap((comment) => comment.replace(docComment, '').trimEnd().split('\n'))
    .filter((line) => {
      const isFence = /^[\s*]*(```|~~~)/.test(line);
      if (isFence) isOpen = !isOpen;
      return isFence || isOpen || line.startsWith('     ');
    })
    .map((line) => line.trim());
}
