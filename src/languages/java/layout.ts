/** By the source sets of Maven, Gradle and sbt, else by the name. */
export const isTest = (path: string): boolean =>
  /(^|\/)src\/\w*[tT]est\w*\//.test(path) ||
  (!/(^|\/)src\/main\//.test(path) && /(Tests?|Spec|Suite)\.\w+$/.test(path));
