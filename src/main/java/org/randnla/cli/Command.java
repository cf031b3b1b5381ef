package org.randnla.cli;

/** One command of the program. */
interface Command {
    Usage usage();

    /**
     * Checks the arguments, before any rank is joined or any file is opened, and returns the work that they ask for.
     */
    Task prepare(Arguments arguments);

    /** A command's work, which every rank runs. */
    @FunctionalInterface
    interface Task {
        void run(Session session);
    }
}
