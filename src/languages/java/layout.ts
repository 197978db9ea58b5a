// Which files of a JVM project are tests, and which are the build's.

/** By the source sets of Maven, Gradle and sbt, else by the folder or the name. */
export const isTest = (path: string): boolean =>
  /(^|\/)src\/\w*[tT]est\w*\//.test(path) ||
  (!/(^|\/)src\/main\//.test(path) && /(^|\/)tests?\/|(Tests?|Spec|Suite)\.\w+$/.test(path));

export const gradleScripts = ['build.gradle.kts', 'build.gradle'];
export const gradleSettings = ['settings.gradle.kts', 'settings.gradle'];
export const manifests = ['pom.xml', ...gradleScripts, ...gradleSettings];

/** All that says how the code is built. */
export const buildFiles =
  /(^|\/)(pom\.xml|lombok\.config|gradle\.(properties|lockfile)|[^/]*\.gradle(\.kts)?)$|(^|\/)(\.mvn|buildSrc|build-logic)\/|(^|\/)gradle\/((wrapper|dependency-locks)\/)?[^/]*$/;
