// The data that the parts of the JVM driver share.

/** What is compiled as one: the main or the test sources of a module. Paths are absolute. */
export interface Unit {
  /** Where its classes go. */
  output: string;
  /** Where the build tool has put its resources. It may be `output`. */
  resources: string;
  /** What else stands for it on a class path, such as its jar. */
  aliases: string[];
  sources: string[];
  /** Patterns of the sources that are not compiled. */
  excludes: string[];
  /** The folders from which resources and generated sources come. */
  inputs: string[];
  /** Sources in here are generated. */
  build: string;
  encoding?: string;
  classpath: string[];
  runtime: string[];
  processors: string[];
  javac: string[];
  kotlin?: { compiler: string[]; options: string[] };
  /** Only for tests. */
  run?: RunSettings;
  /** Why it cannot be built. */
  problem?: string;
  /** Steps of the build that failed or that Ghost cannot take, and that may be why it does not compile. */
  unmade: string[];
}

export interface RunSettings {
  dir: string;
  jvm: string[];
  env: Record<string, string>;
  /** Each file of tests gets a JVM of its own. */
  isolates: boolean;
  /** Patterns of class files. No `includes` takes them all. */
  includes: string[];
  excludes: string[];
  tags: string[];
  excludedTags: string[];
}

/** What the toolchain has found outside the sandbox. */
export interface JvmDetails {
  jdk: { home: string; version: string };
  tool: 'maven' | 'gradle';
  program: string;
  /** What the user types for it. Only the wrapper's own version fills the cache that this version reads. */
  command: string;
  /** The folder of the whole build, and that of the module, from the project's root. */
  top: string;
  dir: string;
  repository: string;
  /** Gradle's `caches`. */
  gradleCaches: string;
}

/** The machine is at fault, and not the code. */
export class Unbuildable extends Error {
  constructor(
    message: string,
    readonly remedy: string,
  ) {
    super(message);
  }
}

export const ownCommand = ({ command }: JvmDetails): string => `${command} test`;

/** For a JVM that lives for seconds. */
export const quickStart = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];
