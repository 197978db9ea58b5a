package ghost_jvm;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectUniqueId;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/** The single tests that are asked for, under the names that the reporter gives them. */
final class Selection {
    private final Map<String, List<String>> titlesByFile = new HashMap<>();

    /** Takes a row of the job: its kind, the file, the suites and the name. */
    void add(String[] fields) {
        String title = String.join("\t", Arrays.copyOfRange(fields, 2, fields.length));
        titlesByFile.computeIfAbsent(fields[1], file -> new ArrayList<>()).add(title);
    }

    boolean narrows(String file) {
        return titlesByFile.containsKey(file);
    }

    /** An invocation such as `adds[2]` exists only once its method runs, so it selects the whole method. */
    List<DiscoverySelector> select(String file, TestPlan plan) {
        List<DiscoverySelector> selectors = new ArrayList<>();
        for (TestIdentifier engine : plan.getRoots()) {
            for (TestIdentifier id : plan.getDescendants(engine)) {
                String title = titleOf(plan, id);
                if (titlesByFile.get(file).stream().anyMatch(one -> one.equals(title) || one.startsWith(title + "[")))
                    selectors.add(selectUniqueId(id.getUniqueId()));
            }
        }
        return selectors;
    }

    private static String titleOf(TestPlan plan, TestIdentifier id) {
        List<String> parts = Reporter.suiteOf(plan, id);
        parts.add(Reporter.nameOf(plan, id));
        parts.replaceAll(part -> part.replaceAll("[\t\r\n]", " "));
        return String.join("\t", parts);
    }
}
