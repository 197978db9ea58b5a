import { join } from 'node:path';
import { expect } from 'vitest';
import { outermostSymbols } from '../../../src/graph/outermost.js';
import { findLanguage } from '../../../src/languages/registry.js';
import { shipped } from '../../../src/project/shipped.js';
import { createFolder } from '../../support/folder.js';
import { runOwn, testWith } from '../../support/polyglot.js';

const text = `public class Forms {
    record Range(int from, int to) {
        Range { if (from > to) throw new IllegalArgumentException(); }
        Range(int to) { this(0, to - 1); }
    }
    interface Sized { int size(); }
    static final boolean WIDE = true;

    static String of(Object given, int n) {
        byte width = WIDE ? 2 + 1 : 1;
        int length, sum = 0;
        if (!(given instanceof String name)) return given instanceof Range range ? "to " + range.to() : "other";
        if (n > 0 && (length = name.length()) > 1) sum += length;
        if (n > 1) if (n > 5) sum++; else sum--;
        outer: for (;;) { while (n-- > 3); do continue; while (false); break outer; }
        switch (n) { case 1 + 1: case 3: sum += 10; default: }
        switch (n) { case 2 -> sum++; default -> sum--; }
        Sized sized = () -> switch (name) { case "ab" -> 1; case "c" -> throw new Error(); default -> { yield 2; } };
        return name + sum + sized.size() + width;
    }

    public static void main(String[] args) {
        System.out.print(of("ab", 3) + " " + of(new Range(3), 0) + " " + of("x", 9));
    }
}
`;

testWith('javac')('Java with every probe and mutant compiles, and does what it did', async () => {
  const language = findLanguage('Forms.java');
  const { model } = (await language.analysis()).parse('Forms.java', text);
  const probed = (await language.probes()).instrument('Forms.java', text, outermostSymbols(model));
  const root = createFolder({ 'Forms.java': probed.text });
  const probe = shipped('runners/junit/sandboxed/Probe.java');
  const built = runOwn(root, [
    'javac',
    '-J-XX:TieredStopAtLevel=1',
    '-d',
    root,
    join(root, 'Forms.java'),
    probe,
  ]);
  expect(built.status, built.output).toBe(0);
  expect(probed.mutants.length).toBeGreaterThan(10);
  expect(runOwn(root, ['java', 'Forms']).output).toBe('ab1213 to 2 x1223');
});
