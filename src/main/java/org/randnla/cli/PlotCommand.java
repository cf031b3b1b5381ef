package org.randnla.cli;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.randnla.cli.plot.Chart;
import org.randnla.cli.plot.Run;
import org.randnla.core.Fault;
import org.randnla.core.Words;

/** {@code randnla plot}. */
final class PlotCommand implements Command {
    @Override
    public Usage usage() {
        return new Usage(
                "plot",
                "REPORT... -o FILE.svg",
                "a chart of reports: scaling, phase times, convergence or spectrum",
                new Operands(Operands.Role.REPORTS, 1, Integer.MAX_VALUE),
                List.of(Flag.CHART, Flag.KIND, Flag.TITLE),
                """
                Examples:
                  randnla plot ranks-1.json ranks-2.json ranks-4.json -o scaling.svg
                  randnla plot chebyshev.json lsqr.json --kind convergence -o convergence.svg
                """);
    }

    @Override
    public Task prepare(Arguments arguments) {
        arguments.require(Flag.CHART);
        Path output = arguments.path(Flag.CHART).orElseThrow();
        if (!output.toString().toLowerCase(Locale.ROOT).endsWith(".svg")) {
            throw Fault.usage(output + ": a chart is written as .svg");
        }
        Optional<Chart> kind = arguments.choice(Flag.KIND, Chart.class);
        List<Path> files = arguments.operands().stream().map(Arguments::toPath).toList();
        return session -> {
            session.plan(output);
            Optional<String> svg = session.job().fromRoot(() -> {
                List<Run> runs = files.stream().map(PlotCommand::read).toList();
                return kind.orElseGet(() -> Chart.suiting(runs)).draw(runs, arguments.text(Flag.TITLE));
            });
            session.write(output, svg.orElse(""));
        };
    }

    private static Run read(Path file) {
        try {
            if (Json.read(file) instanceof Map<?, ?> fields) {
                return new Run(file, fields);
            }
        } catch (FileSystemException e) {
            throw Fault.input(file + ": " + Words.reason(e));
        } catch (IOException notJson) {
            // Falls through to the same message.
        }
        throw Fault.input(file + ": not a report; write one with --report");
    }
}
