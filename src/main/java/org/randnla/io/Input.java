package org.randnla.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.randnla.core.Fault;
import org.randnla.core.Words;
import org.randnla.matrix.MatrixSource;
import org.randnla.matrix.Pieces;
import org.randnla.matrix.RowStream;
import org.randnla.mpi.Job;

/** The files that an argument names, opened far enough to know their format. */
public final class Input implements Source {
    private final Job job;
    private final String name;
    private final String member;
    private final List<Part> parts = new ArrayList<>();
    private final ReadOptions options;
    private final InputFormat format;

    /** Collective. */
    public Input(Job job, String argument, ReadOptions options) {
        this.job = job;
        this.options = options;
        InputPaths paths = InputPaths.agreed(job, argument);
        this.member = paths.member();
        for (String file : paths.files()) {
            parts.add(Part.open(job, file, options.encoding()));
        }
        this.name = parts.size() == 1 ? parts.get(0).name() : argument;
        InputFormat given = options.format();
        this.format = given != null ? given : InputFormat.detect(parts.get(0));
        if (!member.isEmpty() && format != InputFormat.NPZ) {
            throw Fault.input(argument + ": no such file, and " + name + " is not an .npz archive");
        }
        if (format != InputFormat.TABLE) {
            options.refuseColumns(name + " is in the " + Words.label(format) + " format");
        }
    }

    /** The files that an argument stands for, as far as they can be found. */
    public static List<Path> filesOf(String argument) {
        try {
            return InputPaths.resolve(argument).files().stream()
                    .map(file -> Path.of(file.equals(InputPaths.STANDARD_INPUT) ? "/dev/stdin" : file))
                    .toList();
        } catch (Fault toldWhenItIsOpened) {
            return List.of();
        }
    }

    /** Collective: parses a text, and reads only the header of a plain array. */
    @Override
    public Dataset read() {
        return switch (format) {
            case TABLE -> new TableReader(name, parts, options, job.monitor()).read(job);
            case LIBSVM -> new LibsvmReader(name, parts).read(job);
            case MTX -> unnamed(stacked(part -> new MatrixMarketReader(part).read(job)), "Matrix Market");
            case NPZ -> unnamed(stacked(part -> new NpzReader(job, part).read(member)), "NumPy archive");
            case NPY -> unnamed(arrays(), NpyHeader.ofMatrix(parts.get(0)).describe());
        };
    }

    private Dataset unnamed(MatrixSource matrix, String kind) {
        return new Dataset(matrix, format, parts.get(0).describe(kind), List.of(), null, null);
    }

    private MatrixSource arrays() {
        if (!parts.stream().allMatch(Part::isPlain)) {
            return stacked(part -> {
                NpyHeader header = NpyHeader.ofMatrix(part);
                return NpyValues.deal(job, part, header, () -> new NpyValues(header, part.stream(header.length())));
            });
        }
        List<NpyHeader> headers = parts.stream().map(NpyHeader::ofMatrix).toList();
        headers.forEach(header ->
                requireWidth(header.name(), header.columns(), headers.get(0).columns()));
        return new NpyFiles(job, name, parts, headers);
    }

    private Pieces stacked(Function<Part, Pieces> reader) {
        List<Pieces> blocks = new ArrayList<>();
        for (Part part : parts) {
            Pieces block = reader.apply(part);
            blocks.add(block);
            requireWidth(part.name(), block.columns(), blocks.get(0).columns());
            if (block.isSparse() != blocks.get(0).isSparse()) {
                throw Fault.input(part.name() + ": the parts of " + name + " must be all dense or all sparse");
            }
        }
        return Pieces.stacked(name, blocks);
    }

    private void requireWidth(String part, long columns, long expected) {
        if (columns != expected) {
            throw Fault.input(part + " has " + Words.count(columns, "column") + ", but "
                    + parts.get(0).name() + " has " + Words.count(expected));
        }
    }

    @Override
    public Optional<RowStream> stream(RowStream.Order least) {
        Part part = parts.get(0);
        if (parts.size() > 1 || !part.isPipe()) {
            return Optional.empty();
        }
        Optional<? extends RowStream> stream =
                switch (format) {
                    case TABLE ->
                        Optional.of(new TableReader(name, parts, options, job.monitor()))
                                .filter(TableReader::canStream);
                    case LIBSVM -> Optional.of(new LibsvmReader(name, parts));
                    case MTX -> Optional.of(new MatrixMarketReader(part)).filter(MatrixMarketReader::isCoordinate);
                    case NPY ->
                        Optional.of(new NpyValues.Rows(part, NpyHeader.ofMatrix(part)))
                                .filter(NpyValues.Rows::canStream);
                    case NPZ -> Optional.empty();
                };
        return stream.filter(found -> found.order().compareTo(least) >= 0).map(found -> new BoundedStream(name, found));
    }
}
