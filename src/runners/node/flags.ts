// Splits a runner's arguments from the test script, and leaves out those that Ghost decides.

export interface ScriptFlag {
  /** In lower case, without dashes: `--watch-all` and `--watchAll` are both `watchall`. */
  name: string;
  values: string[];
  words: string[];
}

export interface Arguments {
  flags: ScriptFlag[];
  paths: string[];
}

/** The flags that take every word up to the next flag, as in `--roots src lib`. */
const jestLists =
  /^(?:roots|projects|selectprojects|ignoreprojects|reporters|setupfiles\w*|testmatch|testregex|testpath\w+|module(?:directories|fileextensions|path\w+)|\w+ignorepatterns|coveragereporters|snapshotserializers)$/;
/** Those that take one word, as in `--config jest.unit.js`. */
const takesValue =
  /^(?:c|r|t|w|config|root|rootdir|dir|env|environment|testenvironment\w*|preset|mode|project|pool|shard|filter|seed|transform|globals?setup|globalteardown|resolver|setup|testrunner|modulenamemapper|cachedirectory|max\w+|min\w+|\w*timeout|\w*outputfile|reporter|exclude|changedsince|collectcoveragefrom|coverage(?:directory|provider|threshold)|workeridlememorylimit|test(?:name|skip)pattern|testresultsprocessor|testsequencer|import|require|(?:experimental)?loader|conditions|envfile\w*|tsconfig\w*|preload|define|importmap|location|pathignorepatterns|junitpath|reporteroutfile|coveragedir|disablewarning|test(?:reporter\w*|concurrency|shard|coverage\w+|isolation|globalsetup))$/;

/** Node's flags that Ghost decides itself, such as `--watch` and `--test-reporter`. */
const nodeDrops =
  /^(?:test|watch\w*|inspect\w*|\w*coverage\w*|testreporter\w*|testconcurrency|testshard|testonly|\w*testisolation|testupdatesnapshots|testglobalsetup)$/;

export function splitArguments(words: string[]): Arguments {
  const found: Arguments = { flags: [], paths: [] };
  let open: ScriptFlag | undefined;
  for (const word of words.filter((other) => other && other !== '--')) {
    if (word.startsWith('-')) {
      const [head = '', ...value] = word.split('=');
      const name = head.replaceAll('-', '').toLowerCase();
      const flag = { name, values: value.length > 0 ? [value.join('=')] : [], words: [word] };
      found.flags.push(flag);
      open = value.length > 0 ? undefined : flag;
    } else if (open && isFlagValue(open, word)) {
      open.values.push(word);
      open.words.push(word);
    } else {
      open = undefined;
      found.paths.push(word);
    }
  }
  return found;
}

export function flagValues({ flags }: Arguments, ...names: string[]): string[] {
  return flags.filter(({ name }) => names.includes(name)).flatMap(({ values }) => values);
}

/** The flags of these names, as they were written. */
export function flagWords({ flags }: Arguments, names: RegExp): string[] {
  return flags
    .filter((flag) => names.test(flag.name) && !/^-[A-Z]/.test(flag.words[0] ?? ''))
    .flatMap(({ words }) => words);
}

/** Node refuses a flag from a later release. */
export function nodeFlags({ flags }: Arguments): ScriptFlag[] {
  const isTooNew = ({ name, words }: ScriptFlag) =>
    name.endsWith('types') && !process.allowedNodeEnvironmentFlags.has(words[0] ?? '');
  return flags.filter((flag) => !nodeDrops.test(flag.name) && !isTooNew(flag));
}

function isFlagValue({ name, values, words }: ScriptFlag, word: string): boolean {
  // Deno's `-R` and `-W` are not the `-r` and `-w` of others.
  if (/^-[RW]$/.test(words[0] ?? '')) return false;
  if (jestLists.test(name)) return true;
  return values.length === 0 && (takesValue.test(name) || /^(?:\d+%?|true|false)$/.test(word));
}
