import { expect, test } from 'vitest';
import { exploreAll, targetOf } from '../support/target.js';

const python = `import os, shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

def clean(folder: str = "data") -> bool:
    if os.path.isdir(folder):
        shutil.rmtree(folder)
        return True
    return False

def drop(loud: bool = False, target: Optional[Path] = None) -> bool:
    target = target or Path("data.csv")
    if target.is_file():
        target.unlink()
        return True
    return loud

@dataclass
class Settings:
    keep: int = 2
    cache_dir: str = "data"

def sweep(settings: Optional[Settings] = None) -> bool:
    return clean((settings or Settings()).cache_dir)

class Store:
    def __init__(self, root: str = "data") -> None:
        self.root = Path(root)

    def is_there(self) -> bool:
        return self.root.is_dir()

def tidy(path: str) -> bool:
    clean()
    return os.path.isfile(path)

def peek(path: str) -> bool:
    return os.path.isdir("data") or os.path.isfile(path)
`;

const typescript = `import { existsSync, rmSync } from 'node:fs';

export function clean(folder = 'data'): boolean {
  if (!existsSync(folder)) return false;
  rmSync(folder, { recursive: true });
  return true;
}

export function drop(loud = false, file?: string): boolean {
  return existsSync(file ?? 'data.csv') || loud;
}

export function sweep({ cacheDir = 'data' }: { keep?: number; cacheDir?: string } = {}): boolean {
  return clean(cacheDir);
}

export class Store {
  constructor(private readonly root = 'data') {}

  isThere(): boolean {
    return existsSync(this.root);
  }
}

export function tidy(path: string): boolean {
  clean();
  return existsSync(path);
}

export function peek(path: string): boolean {
  return existsSync('data') || existsSync(path);
}
`;

test.each([
  ['files.py', python, 'Store.is_there', 'shutil.rmtree'],
  ['files.ts', typescript, 'Store.isThere', 'rmSync'],
])(
  'every call in %s gets a temporary path, or is refused for its look',
  async (file, text, method, remover) => {
    const target = await targetOf({ [file]: text, 'package.json': '{ "type": "module" }' });
    const { tidy, ...tested } = await exploreAll(target, ['clean', 'drop', 'sweep', method, 'peek', 'tidy']);

    for (const [name, { lines }] of Object.entries(tested)) {
      expect(lines, name).not.toEqual([]);
      expect(lines.filter((line) => !/tmp_path|mkdtemp/.test(line))).toEqual([]);
    }
    expect(tested.clean.lines.map((line) => line.split(' => ')[1].toLowerCase()).sort()).toEqual([
      'false',
      'true',
    ]);
    expect(tidy).toMatchObject({
      lines: [],
      reason: `it looks at data, outside the temporary folder, in code that can change files (${remover} in ${file})`,
    });
  },
);
