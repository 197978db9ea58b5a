package ghost_jvm;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.Filter;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs test files on the JUnit Platform, one after the other. `driver/launch.ts` writes its job. */
public final class Launch {
    private static final int HEARTBEAT_MS = 2000;

    public static void main(String[] args) throws Exception {
        String report = args[0];
        Map<String, String> sources = new HashMap<>();
        List<Filter<?>> filters = new ArrayList<>();
        List<String[]> files = new ArrayList<>();
        Selection selection = new Selection();
        for (String line : Files.readAllLines(Paths.get(args[1]))) {
            String[] fields = line.split("\t");
            if (fields[0].equals("source")) sources.put(fields[1], fields[2]);
            else if (fields[0].equals("with")) filters.add(TagFilter.includeTags(fields[1].split(",")));
            else if (fields[0].equals("without")) filters.add(TagFilter.excludeTags(fields[1].split(",")));
            else if (fields[0].equals("only")) selection.add(fields);
            else files.add(fields);
        }
        beatWhileLoading(report);
        Launcher launcher = LauncherFactory.create();
        for (String[] fields : files) {
            Reporter reporter = new Reporter(report, fields[1], sources);
            reporter.send("start");
            try {
                LauncherDiscoveryRequest request = buildRequest(selectorsOf(fields), filters);
                if (selection.narrows(fields[1]))
                    request = buildRequest(selection.select(fields[1], launcher.discover(request)), filters);
                launcher.execute(request, reporter);
            } catch (Throwable error) {
                reporter.failWhole(error);
            }
            reporter.send("done");
        }
        // Threads and shutdown hooks that the tests left behind must not hold up the answer.
        Runtime.getRuntime().halt(0);
    }

    private static LauncherDiscoveryRequest buildRequest(List<DiscoverySelector> selectors, List<Filter<?>> filters) {
        return LauncherDiscoveryRequestBuilder.request()
                .selectors(selectors)
                .filters(filters.toArray(new Filter<?>[0]))
                // A hang or a crash is laid at the test that began last.
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
                .build();
    }

    /** After the kind and the path come classes, or for `ordered` one class and its methods in order. */
    private static List<DiscoverySelector> selectorsOf(String[] fields) throws ClassNotFoundException {
        List<DiscoverySelector> selectors = new ArrayList<>();
        if (!fields[0].equals("ordered")) {
            for (int at = 2; at < fields.length; at++) selectors.add(selectClass(fields[at]));
            return selectors;
        }
        Class<?> holder = Class.forName(fields[2], false, Launch.class.getClassLoader());
        for (int at = 3; at < fields.length; at++)
            for (Method method : holder.getDeclaredMethods())
                if (Reporter.nameOf(method.getName()).equals(fields[at])) selectors.add(selectMethod(holder, method));
        return selectors;
    }

    /** An application context can take a minute to start. Code that hangs loads no classes. */
    private static void beatWhileLoading(String report) {
        Thread beat = new Thread(() -> {
            for (long before = 0; ; ) {
                try {
                    Thread.sleep(HEARTBEAT_MS);
                } catch (InterruptedException byATest) {
                    continue;
                }
                long now = ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount();
                if (now > before + 20) Json.append(report, Json.object("type", "building"));
                before = now;
            }
        }, "ghost-heartbeat");
        beat.setDaemon(true);
        beat.start();
    }
}
