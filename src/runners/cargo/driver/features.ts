/** Works out which of a package's features are on. */

/** What one `cargo test` asks for. */
export interface FeatureChoice {
  all: boolean;
  defaults: boolean;
  /** As given to `--features`, which may be meant for other packages of the workspace too. */
  named: string[];
  /** False if it turns on more than can be read. */
  isComplete: boolean;
}

/** As `cargo metadata` gives it. */
export interface PackageFeatures {
  name: string;
  features: Record<string, string[]>;
  dependencies: { name: string; rename: string | null }[];
}

export interface Features {
  /** For cargo. */
  flags: string[];
  enabled: Set<string>;
  /** What is on in the own command's other runs of cargo, which Ghost does not make. */
  others: Set<string>[];
  isComplete: boolean;
}

const plain: FeatureChoice = { all: false, defaults: true, named: [], isComplete: true };

/** Ghost builds once, with the choice that turns on most. */
export function chooseFeatures(choices: FeatureChoice[], found: PackageFeatures): Features {
  const resolved = choices.map((choice) => resolve(choice, found));
  const [widest = resolve(plain, found), ...others] = resolved.sort(
    (a, b) => b.enabled.size - a.enabled.size,
  );
  return {
    ...widest,
    others: others.map(({ enabled }) => enabled),
    isComplete: choices.every(({ isComplete }) => isComplete),
  };
}

function resolve(choice: FeatureChoice, found: PackageFeatures): Pick<Features, 'flags' | 'enabled'> {
  const named = choice.named.flatMap((name) => forPackage(name, found));
  const enabled = new Set(named);
  if (choice.defaults || choice.all) enabled.add('default');
  if (choice.all) for (const feature of Object.keys(found.features)) enabled.add(feature);
  for (const feature of enabled) {
    // `serde/std` turns on the optional dependency `serde` too.
    enabled.add(feature.split('/')[0] ?? '');
    if (Object.hasOwn(found.features, feature))
      for (const other of found.features[feature] ?? []) enabled.add(other);
  }
  const flags = named.map((name) => `--features=${name}`);
  if (choice.all) flags.push('--all-features');
  if (!choice.defaults) flags.push('--no-default-features');
  return { flags, enabled };
}

/** Cargo runs in the package's own folder, where it refuses another package's feature. */
function forPackage(given: string, { name, features, dependencies }: PackageFeatures): string[] {
  const [owner = '', feature] = given.split('/');
  if (feature === undefined) return Object.hasOwn(features, given) ? [given] : [];
  if (owner === name) return [feature];
  return dependencies.some((one) => (one.rename ?? one.name) === owner) ? [given] : [];
}
