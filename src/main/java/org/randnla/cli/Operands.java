package org.randnla.cli;

/** The arguments of a command that are not options: what they are, how many it needs and how many it allows. */
record Operands(Role role, int least, int most) {
    static final Operands MATRIX = matrices(1, 1);

    /** What a command does with them. */
    enum Role {
        /** Reads them, with the options for reading. */
        MATRICES,
        REPORTS,
        /** Reads none. */
        OTHER
    }

    static Operands matrices(int least, int most) {
        return new Operands(Role.MATRICES, least, most);
    }
}
