package sdai4j.lang;

/** A transaction (6.5). Once it has ended, its operations fail with {@code TR_NEXS}. */
public final class SdaiTransaction extends SessionObject {
    /** The mode of a transaction that has ended. */
    public static final int NO_ACCESS = 0;
    /** The mode of a transaction that allows no changes. */
    public static final int READ_ONLY = 1;
    /** The mode of a transaction that allows changes. */
    public static final int READ_WRITE = 2;

    private final Id id;
    private final SdaiSession session;

    SdaiTransaction(Id id, SdaiSession session) {
        super(id);
        this.id = id;
        this.session = session;
    }

    @Override
    Id id() {
        return id;
    }

    /** One of the three constants. */
    public int getMode() throws SdaiException { return number("mode"); }

    /** The session. */
    public SdaiSession getOwningSession() throws SdaiException {
        session.perform("check");
        return session;
    }

    /**
     * Makes the changes so far permanent, and goes on (6.5.1). {@code TR_NAVL} means that another
     * writer came first.
     */
    public void commit() throws SdaiException { settle("commit"); }

    /** Undoes the changes since the last commit, and goes on (6.5.2). */
    public void abort() throws SdaiException { settle("abort"); }

    /** Commits, and ends the transaction (6.5.3). */
    public void endTransactionAccessCommit() throws SdaiException { settle("end_and_commit"); }

    /** Aborts, and ends the transaction (6.5.4). */
    public void endTransactionAccessAbort() throws SdaiException { settle("end_and_abort"); }

    private void settle(String operation) throws SdaiException {
        perform(operation);
        InstanceTable.forgetLostModels(id.session());
    }

    /** Listens to the session, whose events include the start and the end of a transaction. */
    @Override
    public void addSdaiListener(SdaiListener listener) {
        session.addSdaiListener(listener);
    }

    @Override
    public void removeSdaiListener(SdaiListener listener) {
        session.removeSdaiListener(listener);
    }
}
