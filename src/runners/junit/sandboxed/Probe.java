package ghost_jvm;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.TimeZone;

/** What instrumented Java and Kotlin call. */
public final class Probe {
    private static final String LOG = System.getenv("GHOST_PROBE_LOG");
    private static final String GIVEN = System.getenv("GHOST_MUTANT");
    private static final int RUN_MUTANT = GIVEN == null ? -1 : Integer.parseInt(GIVEN);
    private static final long NEW_TEST_STEPS = 2_000_000;
    /** A person's test may do real work. */
    private static final long ANY_TEST_STEPS = 200_000_000;

    private static String label = "";
    private static int mutant = RUN_MUTANT;
    private static long stepsLeft = ANY_TEST_STEPS;
    private static boolean[] seen = new boolean[0];

    private Probe() {}

    public static synchronized void enter(String newLabel, int newMutant, String zone) {
        label = newLabel;
        mutant = newMutant;
        stepsLeft = NEW_TEST_STEPS;
        seen = new boolean[0];
        if (!zone.isEmpty()) TimeZone.setDefault(TimeZone.getTimeZone(zone));
    }

    /** The next test's fields are initialised before it can enter, and must not meet this one's mutant. */
    static synchronized void leave() {
        if (!label.isEmpty()) enter("", RUN_MUTANT, "");
        stepsLeft = ANY_TEST_STEPS;
    }

    public static boolean on(int id) {
        return mutant == id;
    }

    public static boolean either(int id, boolean holds) {
        hit(holds ? id : id + 1);
        return holds;
    }

    public static void hit(int branch) {
        boolean[] known = seen;
        if (mutant >= 0) {
            if (--stepsLeft < 0) throw new Error("The mutant does not finish.");
        } else if (branch >= known.length || !known[branch]) record(branch);
    }

    private static synchronized void record(int branch) {
        if (branch >= seen.length) seen = Arrays.copyOf(seen, 2 * branch + 1);
        seen[branch] = true;
        if (LOG == null) return;
        // A channel would close when the code under test interrupts its thread.
        try (OutputStream log = new FileOutputStream(LOG, true)) {
            log.write(("{\"label\":\"" + label + "\",\"branch\":" + branch + "}\n").getBytes(StandardCharsets.UTF_8));
        } catch (IOException | SecurityException denied) {
            // A probe must not change what the code does, so the branch counts as not taken.
        }
    }
}
