// Finds the code in Rust doc comments, which rustdoc runs as tests.

/** `///`, `//!`, `/**` or `/*!` */
const docComment = /^\s*(\/\/[/!](?!\/)|\/\*[*!])/;

/** A fence, an indented block after an empty line of a comment, or `doc = include_str!`. */
const signOfCode = /```|~~~|^\s*\/\/[/!]\s*\n\s*\/\/[/!] {4}|\bdoc\s*=\s*\w+!/m;

/** Whether rustdoc may find a test in this text. */
export const mayHaveExamples = (text: string): boolean => signOfCode.test(text);

/** The lines of code in these comments. */
export function readExampleLines(comments: string[]): string[] {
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
