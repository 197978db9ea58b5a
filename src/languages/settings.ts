// Which files are settings, in any language.
import { isRunnerSettings, isSettingsFile } from '../project/file-kinds.js';
import { languages } from './registry.js';

/** Decides what is indexed, where imports lead or how tests run, in any language. */
export const isSetting = (path: string): boolean =>
  isSettingsFile(path) || languages.some(({ settings }) => settings.test(path));

/** Such as a manifest, a lock file or ghost.toml: a setting that is not a test runner's alone. */
export const isProjectSetting = (path: string): boolean => isSetting(path) && !isRunnerSettings(path);
