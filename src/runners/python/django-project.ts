/** Tells whether a package is a Django project, and where its settings come from. */
import { readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';

export interface DjangoProject {
  /** The project path of manage.py. */
  manage?: string;
  /** The settings module that the tests' own configuration names. */
  testSettings?: string;
  /** The first that manage.py names. */
  usualSettings?: string;
}

const testConfigurations = ['pytest.toml', 'pytest.ini', 'pyproject.toml', 'tox.ini', 'setup.cfg'];

/** As in `DJANGO_SETTINGS_MODULE = shop.settings` and `setdefault("DJANGO_SETTINGS_MODULE", "shop.settings")`. */
const settingsModule = /DJANGO_SETTINGS_MODULE['"]?\]? ?[=,]\s{0,20}['"]?([\w.]+)/;

export function readDjangoProject(root: string, dir: string): DjangoProject | undefined {
  const readSettingsModule = (file: string) => settingsModule.exec(readText(root, file) ?? '')?.[1];
  const testSettings = testConfigurations
    .map((name) => readSettingsModule(joinPath(dir, name)))
    .find(Boolean);
  // Flask projects have a manage.py too.
  const manage = ['manage.py', 'src/manage.py']
    .map((name) => joinPath(dir, name))
    .find((file) => /django/i.test(readText(root, file) ?? ''));
  // With the variable set, pytest-django would load settings before such a conftest.py can.
  const configuresItself = ['conftest.py', 'tests/conftest.py'].some((name) =>
    /settings\.configure\(|DJANGO_SETTINGS_MODULE/.test(readText(root, dir, name) ?? ''),
  );
  if (!manage) return testSettings ? { testSettings } : undefined;
  return { manage, testSettings, usualSettings: configuresItself ? undefined : readSettingsModule(manage) };
}
