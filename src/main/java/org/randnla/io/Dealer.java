package org.randnla.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.randnla.core.Fault;
import org.randnla.mpi.Communicator;
import org.randnla.mpi.Job;

/** Shares out what only rank 0 can read: it deals messages to the ranks a round at a time, one for each thread. */
final class Dealer {
    /** A message, and its place in the order in which they were made. */
    record Card(int number, double[] message) {}

    /** Makes the messages, on rank 0. */
    interface Deck extends AutoCloseable {
        /** Null at the end. */
        double @Nullable [] next() throws IOException;

        @Override
        void close() throws IOException;
    }

    /** Opens the deck, on rank 0. */
    @FunctionalInterface
    interface Opener {
        Deck open() throws IOException;
    }

    private final Job job;
    private final Part part;
    private final Opener opener;
    private final int hand;
    private @Nullable Deck deck;
    private int dealt;
    private boolean exhausted;

    private Dealer(Job job, Part part, Opener opener) {
        this.job = job;
        this.part = part;
        this.opener = opener;
        this.hand = (int) job.comm().broadcast(job.threads());
    }

    /**
     * Collective. Returns the number of messages.
     *
     * @param play takes this rank's messages of a round; collective, and ends the deal by answering false on every rank
     */
    static int deal(Job job, Part part, Opener opener, Predicate<List<Card>> play) {
        Dealer dealer = new Dealer(job, part, opener);
        try {
            boolean goOn = true;
            while (goOn) {
                goOn = play.test(dealer.round()) && !job.comm().decide(dealer.exhausted);
            }
            return (int) job.comm().broadcast(dealer.dealt);
        } finally {
            dealer.close();
        }
    }

    /** Collective: deals about this many bytes, which the ranks go on holding. Returns what each holds in its plan. */
    static double dealAll(Job job, Part part, double bytes, Opener opener, Consumer<Card> take) {
        double share = bytes / job.comm().size();
        job.memory().require(part.name(), 2 * share, 0);
        job.memory().hold(part.name(), share);
        deal(job, part, opener, cards -> {
            cards.forEach(take);
            return true;
        });
        return share;
    }

    private List<Card> round() {
        Communicator comm = job.comm();
        List<Card> mine = new ArrayList<>();
        Fault fault = null;
        if (comm.isRoot()) {
            for (int rank = 0; rank < comm.size(); rank++) {
                List<double[]> messages = new ArrayList<>();
                try {
                    draw(messages);
                } catch (Fault e) {
                    fault = e;
                    exhausted = true;
                }
                give(rank, messages, mine);
            }
        } else {
            double[] header = comm.receive(0);
            for (int i = 0; i < header[1]; i++) {
                mine.add(new Card((int) header[0] + i, comm.receive(0)));
            }
        }
        job.raise(fault);
        return mine;
    }

    private void draw(List<double[]> messages) {
        try {
            while (!exhausted && messages.size() < hand) {
                deck = deck == null ? opener.open() : deck;
                double[] message = deck.next();
                if (message == null) {
                    exhausted = true;
                } else {
                    messages.add(message);
                }
            }
        } catch (IOException e) {
            throw part.unreadable(e);
        }
    }

    private void give(int rank, List<double[]> messages, List<Card> own) {
        if (rank > 0) {
            job.comm().send(new double[] {dealt, messages.size()}, rank);
        }
        for (double[] message : messages) {
            if (rank > 0) {
                job.comm().send(message, rank);
            } else {
                own.add(new Card(dealt, message));
            }
            dealt++;
        }
    }

    private void close() {
        try {
            if (deck != null) {
                deck.close();
            }
        } catch (IOException e) {
            // It was only read from.
        }
    }
}
