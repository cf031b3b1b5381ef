package org.randnla.cli;

import java.util.LinkedHashMap;
import java.util.Map;

/** Lines of a label and a value, with the values lined up. */
final class Listing {
    private final Map<String, String> lines = new LinkedHashMap<>();

    void add(String label, String value) {
        lines.put(label, value);
    }

    @Override
    public String toString() {
        int margin = 2 + lines.keySet().stream().mapToInt(String::length).max().orElse(0);
        StringBuilder text = new StringBuilder();
        lines.forEach((label, value) -> text.append(label + " ".repeat(margin - label.length()) + value + "\n"));
        return text.toString();
    }
}
