package ghost_jvm;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

final class Json {
    private Json() {}

    /** From keys and values in turn. A null value is left out. */
    static Map<String, Object> object(Object... pairs) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int at = 0; at < pairs.length; at += 2)
            if (pairs[at + 1] != null) object.put((String) pairs[at], pairs[at + 1]);
        return object;
    }

    static synchronized void append(String file, Object value) {
        try (OutputStream out = new FileOutputStream(file, true)) {
            out.write((write(value) + "\n").getBytes(StandardCharsets.UTF_8));
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    private static String write(Object value) {
        if (value instanceof Boolean || value instanceof Integer) return value.toString();
        if (value instanceof Map) {
            StringJoiner entries = new StringJoiner(",", "{", "}");
            ((Map<?, ?>) value).forEach((key, item) -> entries.add(write(key) + ":" + write(item)));
            return entries.toString();
        }
        if (value instanceof Iterable) {
            StringJoiner items = new StringJoiner(",", "[", "]");
            for (Object item : (Iterable<?>) value) items.add(write(item));
            return items.toString();
        }
        StringBuilder text = new StringBuilder("\"");
        for (char c : String.valueOf(value).toCharArray()) {
            if (c >= ' ' && c != '"' && c != '\\') text.append(c);
            else text.append("\\u").append(Integer.toHexString(0x10000 + c).substring(1));
        }
        return text.append('"').toString();
    }
}
